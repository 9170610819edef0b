import type { BeanDefinitionPostProcessor, BeanDefinitionRegistry, BuildSteps } from 'thaw';
import { problemOf } from './policy.ts';
import { CorsSettings } from './settings.ts';

/** Finds at build what is wrong in the files. What variables set is checked at start-up. */
export class CheckCorsSettings implements BeanDefinitionPostProcessor {
  postProcessBeanDefinitions(_: BeanDefinitionRegistry, context: BuildSteps): void {
    const problem = problemOf(context.settings(CorsSettings));
    if (problem) context.report({ key: 'thaw.web.cors.allowed-origins', ...problem });
  }
}
