import { kebabCase } from '../../config/names.ts';
import type { FunctionDefinition, HandlerFunction } from '../../snapshot/snapshot.ts';
import { sortedBy } from '../collections.ts';
import { nameOf } from '../constants.ts';
import { type Diagnostics, formatLocation } from '../diagnostics.ts';
import { type Annotation, annotations } from '../metadata.ts';
import type { Bean } from './bean.ts';
import { findRoutes } from './routes.ts';

const HTTP = 'http';
/** A name becomes a folder and part of a cloud resource's name. */
const VALID_NAME = /^[A-Za-z\d][\w-]{0,63}$/;

/** All routes form the function `http`, and each `@Handler` method is one more. */
export function findFunctions(beans: Bean[], diagnostics: Diagnostics): FunctionDefinition[] {
  const routes = findRoutes(beans, diagnostics);
  const functions: FunctionDefinition[] = routes ? [{ kind: 'http', name: HTTP, ...routes }] : [];
  // In lower case, because two folders that differ only by case are one on macOS and Windows.
  const owners = new Map(routes ? [[HTTP, 'the function that serves the routes']] : []);

  for (const { definition, label, found } of beans.flatMap(handlersOf)) {
    const { name } = definition;
    const owner = owners.get(name.toLowerCase());
    const remedy = "Give it another name, as in @Handler('name').";
    if (!VALID_NAME.test(name)) {
      const message = `'${name}' cannot name a function: use up to 64 letters, digits, hyphens and underscores.`;
      diagnostics.error('invalid-function-name', found.location, message, remedy);
    } else if (owner) {
      diagnostics.error(
        'duplicate-function',
        found.location,
        `${label} is named '${name}', and so is ${owner}.`,
        remedy,
      );
    } else {
      owners.set(name.toLowerCase(), `${label} at ${formatLocation(found.location)}`);
      functions.push(definition);
    }
  }
  return sortedBy(functions, ({ name }) => name);
}

function handlersOf(bean: Bean): { definition: HandlerFunction; label: string; found: Annotation }[] {
  return bean.methods.flatMap((method) =>
    annotations(method, 'Handler').map((found) => {
      const name = nameOf(found) ?? kebabCase(method.name);
      const definition: HandlerFunction = { kind: 'handler', name, bean: bean.name, method: method.name };
      return { definition, label: `${bean.label}.${method.name}()`, found };
    }),
  );
}
