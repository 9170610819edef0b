import { textsOf } from '../../constants.ts';
import { annotation } from '../../metadata.ts';
import { type Evaluator, findAll } from './verdict.ts';

// Conditions on what is installed and what is being built. None of these can change after the build.

export function onPackage(wanted: boolean): Evaluator {
  return {
    phase: 'filter',
    evaluate: (found, { resolution, module }) =>
      findAll('package', textsOf(found.arguments), (name) => resolution.inputs.hasPackage(name, module), wanted),
  };
}

export const onResource: Evaluator = {
  phase: 'filter',
  evaluate: (found, { resolution, module }) =>
    findAll('file', textsOf(found.arguments), (name) => resolution.inputs.hasResource(name, module)),
};

export const onPlatform: Evaluator = {
  phase: 'filter',
  evaluate(found, { resolution }) {
    const { name } = resolution.inputs.platform;
    const platforms = textsOf(found.arguments);
    if (platforms.length === 0) throw new Error('names no platform');
    return { match: platforms.includes(name), reason: `found the target '${name}'` };
  },
};

export function onWebApplication(wanted: boolean): Evaluator {
  return {
    phase: 'filter',
    evaluate(_, { resolution }) {
      const classes = resolution.inputs.test?.roots ?? resolution.catalog.own;
      const controller = classes.find((metadata) => annotation(metadata, 'Controller'));
      return {
        match: Boolean(controller) === wanted,
        reason: controller ? `found the controller ${controller.name}` : 'found no controller',
      };
    },
  };
}
