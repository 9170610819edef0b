import { groupBy } from '../collections.ts';
import { type Diagnostics, formatLocation } from '../diagnostics.ts';
import { type Annotation, annotation, annotations, type ClassMetadata, textArgument } from '../metadata.ts';
import { type Bean, classBean, methodBean } from './bean.ts';
import { beanNameOf } from './names.ts';

const NAMING = ['Component', 'Service', 'Repository', 'Configuration'];

export function stereotypeOf(metadata: ClassMetadata): Annotation | undefined {
  return annotation(metadata, ...NAMING, 'Application', 'Controller');
}

/** The folder that scanning covers, with its closing slash; empty for the project's root. */
export function scanFolder(application: ClassMetadata): string {
  return application.export.module.replace(/[^/]*$/, '');
}

/** Finds the components under the application's folder, and their `@Bean` methods. */
export function findBeans(application: ClassMetadata, classes: ClassMetadata[], diagnostics: Diagnostics): Bean[] {
  const folder = scanFolder(application);
  const byId = new Map(classes.map((metadata) => [metadata.id, metadata]));
  // As in Spring, an abstract class is passed over: it is there to be extended.
  const components = classes.filter(
    (metadata) => stereotypeOf(metadata) && !metadata.abstract && isUnder(folder, metadata.export.module),
  );
  const namesakes = groupBy(
    components.filter((metadata) => !givenName(metadata)),
    ({ name }) => beanNameOf(name),
  );

  const beans = components.flatMap((metadata) => {
    const usual = beanNameOf(metadata.name);
    const bean = classBean(givenName(metadata) ?? (namesakes.get(usual)?.length === 1 ? usual : metadata.id), metadata);
    const factories = metadata.methods.filter((method) => annotation(method, 'Bean'));
    return [
      bean,
      ...factories.map((method) => methodBean(bean, metadata, method, byId.get(method.returns[0]?.id ?? ''))),
    ];
  });

  return [...groupBy(beans, ({ name }) => name).values()].map(([first, ...others]) => {
    for (const other of others) {
      diagnostics.error(
        'duplicate-bean',
        other.location,
        `${other.label} is named '${first.name}', and so is ${first.label} at ${formatLocation(first.location)}.`,
        "Rename one of them, or give it a name of its own, as in @Bean('name') or @Component('name').",
      );
    }
    return first;
  });
}

function isUnder(folder: string, module: string): boolean {
  return module.startsWith(folder) && !/^(\.\.|node_modules)\//.test(module.slice(folder.length));
}

function givenName(metadata: ClassMetadata): string | undefined {
  return annotations(metadata, ...NAMING)
    .map(textArgument)
    .find(Boolean);
}
