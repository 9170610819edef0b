import path from 'node:path';
import { type Decorator, isClassDeclaration, isDecorator, type SourceFile } from 'typescript/ast';
import { API, type Program } from 'typescript/sync';
import { sortedBy } from '../collections.ts';
import type { Diagnostics } from '../diagnostics.ts';
import type { Annotation, ClassMetadata } from '../metadata.ts';
import type { ProjectPaths } from '../project-paths.ts';
import type { Sources, SourceText } from '../sources.ts';
import { readDecorator } from './annotations.ts';
import { ClassReader } from './classes.ts';
import { ScanContext } from './context.ts';
import { erase } from './erase.ts';
import { checkPlacement } from './placement.ts';
import { openProgram, reportTypeScript } from './program.ts';
import { each, type Query } from './query.ts';
import { descendants } from './syntax.ts';

const DECLARATIONS = /\.(d\.([^./]+\.)?[cm]?ts|json)$/;
const TESTS = /(^|\/)(__tests__|__mocks__)\/|\.(test|spec)\.[cm]?[jt]sx?$/;

export interface ScanResult {
  /** Every top-level class of the app's code, sorted by id. */
  classes: ClassMetadata[];
  sources: Sources;
}

/** Reads an app's classes and decorators into plain metadata. None of its code runs. */
export function scan(paths: ProjectPaths, diagnostics: Diagnostics): ScanResult {
  const api = new API({ cwd: paths.root });
  try {
    const { program, bundlerOptions, configFiles } = openProgram(api, paths, diagnostics);
    const context = new ScanContext(api, program, paths, diagnostics);
    const inputs = program.getSourceFileNames();
    const names = inputs.filter((name) => !DECLARATIONS.test(name) && !TESTS.test(paths.portable(name)));

    for (const problem of names.length > 0 ? program.getSyntacticDiagnostics(names) : []) {
      reportTypeScript('syntax-error', problem, paths, diagnostics);
    }
    // What follows a syntax error is a guess, and errors made from it would mislead.
    diagnostics.throwIfFailed();

    const [{ classes, files }] = api.batch(readFiles(context, program, names));
    return { classes, sources: { files, compilerOptions: bundlerOptions, inputs: [...configFiles, ...inputs] } };
  } finally {
    api.close();
  }
}

function* readFiles(
  context: ScanContext,
  program: Program,
  names: string[],
): Query<{ classes: ClassMetadata[]; files: Sources['files'] }> {
  const sourceFiles = (yield* each(names, (name) => program.getSourceFile.gen(name))) as SourceFile[];
  const decorators = new Map<Decorator, Annotation[]>();
  const files = yield* each(sourceFiles, (file) => readDecorators(context, file, decorators));

  const reader = new ClassReader(context, decorators);
  const declarations = sourceFiles.flatMap(({ statements }) => statements.filter(isClassDeclaration));
  const classes = yield* each(declarations, (node) => reader.read(node));
  return { classes: sortedBy(classes, ({ id }) => id), files: new Map(files) };
}

/** Adds a file's uses of Thaw's decorators to `found`, and gives its text with and without them. */
function* readDecorators(
  context: ScanContext,
  file: SourceFile,
  found: Map<Decorator, Annotation[]>,
): Query<[string, SourceText]> {
  const all = file.text.includes('@') ? descendants(file, isDecorator) : [];
  yield* each(all, function* (decorator) {
    const annotations = yield* readDecorator(context, decorator);
    if (annotations) found.set(decorator, annotations);
    for (const annotation of annotations ?? []) checkPlacement(context, decorator, annotation);
  });
  const thaws = all.filter((decorator) => found.has(decorator));
  return [path.resolve(file.fileName), { original: file.text, erased: erase(file.text, thaws) }];
}
