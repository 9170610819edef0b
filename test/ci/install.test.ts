import { existsSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { required } from '../support/environment.ts';
import { Project, run } from '../support/project.ts';

const APP = `
  @Service() export class Greeter { @Handler() greet({ name }: { name: string }) { return 'Hello, ' + name; } }
  @Controller() export class Api {
    constructor(private greeter: Lazy<Greeter>) {}
    @Value('\${greeting.mark}') mark!: string;
    @Post('/hello') async hello(@Body() body: { name: string }) { return [(await this.greeter.get()).greet(body), process.version, this.mark]; }
  }`;

// .ci/run has installed Thaw into an empty project in each of these ways.
describe.each(['tarball', 'git'])('installed from a %s', (source) => {
  const project = new Project(
    { 'src/main.ts': APP, 'application.yml': 'greeting.mark: ${MARK:!}\nthaw.profiles.default: ci', '.env': 'MARK=?' },
    path.join(required('THAW_TEST_INSTALLS'), source),
  );
  const thaw = (args, node = process.execPath) =>
    run(path.join(project.root, 'node_modules/.bin/thaw'), args, {
      cwd: project.root,
      env: { PATH: `${path.dirname(node)}${path.delimiter}${process.env.PATH}` },
    });

  test('it brings no development tool along', () => {
    expect(['thaw', 'node', 'vitest'].map((name) => existsSync(path.join(project.root, 'node_modules', name)))).toEqual(
      [true, false, false],
    );
  });

  test('build and invoke work on Node 20.19, 22 and 24, and write the same bytes', () => {
    const older = (name) => path.join(import.meta.dirname, 'runtimes/node_modules', name, 'bin/node');
    const outputs = Object.entries({
      'v20.19.': older('node20'),
      'v22.': older('node22'),
      'v24.': process.execPath,
    }).map(([version, node]) => {
      expect(thaw(['build'], node)).toMatchObject({ status: 0 });
      expect(thaw(['invoke', 'greet', '--data', '{"name":"Ada"}'], node)).toMatchObject({
        status: 0,
        stdout: '"Hello, Ada"\n',
      });
      const { stdout } = thaw(['invoke', 'POST', '/hello', '--data', '{"name":"Ada"}'], node);
      expect(JSON.parse(stdout)).toEqual(['Hello, Ada', expect.stringContaining(version), '?']);
      return project.output();
    });
    expect(outputs.slice(1)).toEqual([outputs[0], outputs[0]]);
  });
});
