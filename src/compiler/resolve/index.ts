import { SNAPSHOT_VERSION, type Snapshot } from '../../snapshot/snapshot.ts';
import { sortedBy } from '../collections.ts';
import type { Diagnostics } from '../diagnostics.ts';
import type { ClassMetadata } from '../metadata.ts';
import { findApplication } from './application.ts';
import { BeanIndex } from './bean-index.ts';
import { chainFinder } from './chains.ts';
import { checkBean, checkUnmarkedClasses } from './checks.ts';
import { findBeans, scanFolder, stereotypeOf } from './components.ts';
import { reportCycles } from './cycles.ts';
import { findFunctions } from './functions.ts';
import { wire } from './wire.ts';
import { type Evidence, reportUnmet } from './wiring-errors.ts';

/** Works out an app from its metadata. The snapshot is whole only if no error was reported. */
export function resolve(classes: ClassMetadata[], diagnostics: Diagnostics): Snapshot {
  const application = findApplication(classes, diagnostics);
  const found = sortedBy(findBeans(application, classes, diagnostics), ({ name }) => name);
  const beans = new BeanIndex(found);
  for (const bean of found) checkBean(bean, diagnostics);
  checkUnmarkedClasses(classes, beans, diagnostics);

  const functions = findFunctions(found, diagnostics);
  const { definitions, unmet } = wire(beans);
  const evidence: Evidence = {
    beans,
    classes,
    chainTo: chainFinder(definitions, functions, beans),
    whyNotABean: (metadata) =>
      stereotypeOf(metadata)
        ? `is outside ${scanFolder(application) || 'the project'}, the folder that ${application.name} scans.`
        : 'would fit, but is not marked @Component(), @Service() or @Repository().',
  };
  for (const need of unmet) reportUnmet(need, evidence, diagnostics);
  reportCycles(definitions, beans, diagnostics);

  return { version: SNAPSHOT_VERSION, application: application.name, beans: definitions, functions };
}
