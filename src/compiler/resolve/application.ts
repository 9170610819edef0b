import { type Diagnostics, formatLocation } from '../diagnostics.ts';
import { annotation, type ClassMetadata } from '../metadata.ts';

export function findApplication(classes: ClassMetadata[], diagnostics: Diagnostics): ClassMetadata {
  const [application, ...others] = classes.filter((metadata) => annotation(metadata, 'Application'));
  if (!application) {
    return diagnostics.fail(
      'no-application',
      undefined,
      'No class is marked @Application(), in src or among the files of tsconfig.json.',
      "Add `@Application() export class App {}` to src/app.ts, or pass the project's folder with --project.",
    );
  }
  if (others[0]) {
    return diagnostics.fail(
      'several-applications',
      others[0].location,
      'A project has one @Application(), and this one has several.',
      ...[application, ...others].map(({ name, location }) => `${name} is at ${formatLocation(location)}.`),
      'Keep one, or exclude the others in tsconfig.json.',
    );
  }
  return application;
}
