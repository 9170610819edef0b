import { expect, test } from 'vitest';
import { Project } from '../support/project.ts';

const project = new Project('@Service() export class Main { @Handler() run() {} }');

test.each([
  [['--help'], /build.*invoke.*Exit codes/s],
  [['build', '--help'], /--project.*--target/s],
  [['invoke', '--help'], /--data.*--path.*Examples/s],
  [['--version'], /^\d+\.\d+\.\d+\n$/],
])('thaw %j prints to stdout', (args, text) => {
  expect(project.cli(args)).toMatchObject({ status: 0, stdout: expect.stringMatching(text) });
});

test.each([
  [[], /Usage: thaw/],
  [['biuld'], /Did you mean build/],
  [['build', '--target', 'mainframe'], /Allowed choices are azure, cloudflare, lambda, node/],
])('thaw %j is wrong usage', (args, text) => {
  expect(project.cli(args)).toMatchObject({ status: 2, stderr: expect.stringMatching(text) });
});

test('thaw build lists each function with its size', () => {
  const { status, stderr } = project.cli(['build']);
  expect(status).toBe(0);
  expect(stderr).toMatch(/^Built App \(2 beans, 1 function\) into \.thaw\/lambda\n {2}run +[\d.]+ kB +in 1 file\n$/);
});
