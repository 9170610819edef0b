import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import * as core from 'thaw';
import { BuildError, build } from 'thaw/compiler';
import * as web from 'thaw/web';
import { afterAll } from 'vitest';
import { LOOPBACK_ONLY } from './environment.ts';
import { Instance } from './instance.ts';

export const ROOT = path.resolve(import.meta.dirname, '../..');
export const CLI = path.join(ROOT, 'dist/src/cli/main.js');

const DEFAULTS = {
  'tsconfig.json': JSON.stringify({ compilerOptions: { target: 'es2023', lib: ['es2023'], strict: true } }),
  'src/app.ts': `import { Application } from 'thaw';\n@Application()\nexport class App {}\n`,
};
const TYPES = ['Lazy'];

const folders = [];
afterAll(() => {
  Instance.stopAll();
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

export function temporaryFolder() {
  const folder = realpathSync(mkdtempSync(path.join(os.tmpdir(), 'thaw-test-')));
  folders.push(folder);
  return folder;
}

/** An app in a folder of its own. A string is short for one file, `src/main.ts`; `null` leaves a default file out. */
export class Project {
  root: string;

  constructor(files, root = temporaryFolder()) {
    this.root = root;
    this.write({ ...DEFAULTS, ...(typeof files === 'string' ? { 'src/main.ts': files } : files) });
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      const file = path.join(this.root, name);
      mkdirSync(path.dirname(file), { recursive: true });
      if (content === null) rmSync(file, { force: true });
      else writeFileSync(file, /\.ts$/.test(name) && typeof content === 'string' ? withImports(content) : content);
    }
  }

  async build(options = {}) {
    return build({ project: this.root, ...options });
  }

  /** The diagnostics of a build that must fail. */
  async errors(options = {}) {
    const error = await this.build(options).then(
      () => new Error('The build passed.'),
      (failure) => failure,
    );
    if (!(error instanceof BuildError)) throw error;
    return error.diagnostics.map((found) => ({ ...found, text: [found.message, ...found.notes].join('\n') }));
  }

  /** A new process with a function's artifact in it. */
  start(name = 'http', options = {}) {
    return new Instance(path.join(this.root, '.thaw/lambda', name), options);
  }

  cli(args, options = {}) {
    return run(process.execPath, [CLI, ...args], { cwd: this.root, ...options });
  }

  /** Every file under `.thaw`, or under one function's folder, by name. */
  output(name?) {
    return readTree(path.join(this.root, '.thaw', name ? `lambda/${name}` : ''));
  }

  /** All the code of a function's artifact. */
  code(name) {
    return Object.entries(this.output(name))
      .filter(([file]) => file.endsWith('.js'))
      .map(([, text]) => text)
      .join('\n');
  }
}

export async function built(files, options = {}) {
  const project = new Project(files);
  await project.build(options);
  return project;
}

/** Builds an app and gives what its `@Handler() run` returns. */
export async function resultOf(files, options = {}) {
  return (await built(files, options)).start('run', options).invoke({});
}

export function errorsOf(files, options = {}) {
  return new Project(files).errors(options);
}

export function run(command, args, { env = {}, ...options } = {}) {
  return spawnSync(command, args, { encoding: 'utf8', env: { ...process.env, ...LOOPBACK_ONLY, ...env }, ...options });
}

export function readTree(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => path.join(entry.parentPath, entry.name)).sort();
  return Object.fromEntries(paths.map((file) => [path.relative(folder, file), readFileSync(file, 'utf8')]));
}

/** Imports what a source uses of Thaw, on its first line, unless it has imports from Thaw of its own. */
function withImports(source) {
  if (/from 'thaw(\/web)?'/.test(source)) return source;
  const imports = (names, from) => {
    const used = names.filter((name) => new RegExp(`\\b${name}\\b`).test(source));
    const wanted = used.filter((name) => !new RegExp(`(class|interface|function|const) ${name}\\b`).test(source));
    return wanted.length > 0 ? `import { ${wanted.join(', ')} } from '${from}'; ` : '';
  };
  return (
    imports([...new Set([...Object.keys(core), ...TYPES])], 'thaw') + imports(Object.keys(web), 'thaw/web') + source
  );
}

/** A copy, so that a test leaves nothing in the checkout. */
export function copyOfExample(name) {
  const files = Object.entries(readTree(path.join(ROOT, 'examples', name)));
  return new Project({
    'src/app.ts': null,
    ...Object.fromEntries(files.filter(([file]) => !/^(\.thaw|node_modules|dist)\//.test(file))),
  });
}
