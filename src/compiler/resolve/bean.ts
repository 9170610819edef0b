import type { Origin } from '../../snapshot/snapshot.ts';
import type { Location } from '../diagnostics.ts';
import {
  type Annotated,
  annotation,
  annotations,
  type ClassMetadata,
  type MethodMetadata,
  type ParameterMetadata,
  textArgument,
} from '../metadata.ts';
import type { TypeRef } from '../type-ref.ts';

/** A bean that is known, but not yet wired. */
export interface Bean {
  name: string;
  /** How messages refer to it: `OrderService`, or `Clients.s3()`. */
  label: string;
  location: Location;
  origin: Origin;
  /** Its own type first. */
  types: TypeRef[];
  parameters: ParameterMetadata[];
  /** The decorated methods of its class, if the build has seen that class. */
  methods: MethodMetadata[];
  /** The class, or the `@Bean` method. */
  declaration: Annotated;
  primary: boolean;
  qualifiers: string[];
  order: number;
}

export function classBean(name: string, metadata: ClassMetadata): Bean {
  const { types, parameters, methods } = metadata;
  const origin: Origin = { kind: 'class', class: metadata.export };
  return { name, label: metadata.name, origin, types, parameters, methods, ...declared(metadata) };
}

/** `returned` is the class of the method's result, whose `@PostConstruct` methods and triggers count too. */
export function methodBean(
  owner: Bean,
  ownerClass: ClassMetadata,
  method: MethodMetadata,
  returned?: ClassMetadata,
): Bean {
  return {
    name: textArgument(annotation(method, 'Bean')) || method.name,
    label: `${owner.label}.${method.name}()`,
    origin: method.static
      ? { kind: 'static-method', class: ownerClass.export, method: method.name }
      : { kind: 'method', bean: owner.name, method: method.name },
    types: method.returns,
    parameters: method.parameters,
    methods: returned?.methods.filter((candidate) => !annotation(candidate, 'Bean')) ?? [],
    ...declared(method),
  };
}

function declared(declaration: Annotated) {
  const order = annotation(declaration, 'Order')?.arguments[0];
  return {
    declaration,
    location: declaration.location,
    primary: annotation(declaration, 'Primary') !== undefined,
    qualifiers: annotations(declaration, 'Qualifier').flatMap((found) => textArgument(found) ?? []),
    order: typeof order === 'number' ? order : Number.MAX_VALUE,
  };
}
