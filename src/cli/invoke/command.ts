import { existsSync } from 'node:fs';
import { STATUS_CODES } from 'node:http';
import path from 'node:path';
import type { APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import { type Command, Option } from 'commander';
import { fromResult } from '../../../adapters/lambda/local.ts';
import { buildIfStale } from '../../build/build.ts';
import type { FunctionDefinition, Snapshot } from '../../snapshot/snapshot.ts';
import { reportBuild } from '../build.ts';
import { localArguments, localVariables } from '../local-environment.ts';
import { type ProjectOptions, withProjectOptions } from '../options.ts';
import { EXIT, log, UsageError } from '../terminal.ts';
import { bannerOf } from './banner.ts';
import { formatColdStart } from './cold-start.ts';
import { type EventOptions, functionEvent, requestEvent } from './events.ts';
import { runInFreshProcess } from './process.ts';

const EXAMPLES = `
The result goes to stdout; logs and timings go to stderr.

Examples:
  thaw invoke quote --data '{"lines":[]}'
  thaw invoke http --path events/place-order.json
  thaw invoke GET '/orders?limit=5'
  thaw invoke POST /orders --data '{"lines":[]}' --header 'authorization: Bearer abc'`;

export function addInvokeCommand(program: Command): void {
  withProjectOptions(program.command('invoke'))
    .description('Run a built function once in a fresh process, and show where its cold start went. Builds if stale.')
    .argument('<function|method>', "a function's name, or an HTTP method")
    .argument('[url]', 'after an HTTP method: the path, with any query')
    .addOption(new Option('-d, --data <json>', "the event, or the request's body").conflicts('path'))
    .option('-p, --path <file>', 'a file that holds the event or the body')
    .option('-H, --header <name: value>', 'a request header; may be repeated', (header, all: string[] = []) => [
      ...all,
      header,
    ])
    .addHelpText('after', EXAMPLES)
    .action(invoke);
}

async function invoke(first: string, url: string | undefined, options: ProjectOptions & EventOptions): Promise<void> {
  const event = url === undefined ? functionEvent(options) : requestEvent(first, url, options);
  const adapter = new URL(`../../../adapters/${options.target}/local.js`, import.meta.url);
  if (!existsSync(adapter))
    throw new UsageError(
      `The target ${options.target} runs only in its own tools. Try the function with --target lambda or node.`,
    );
  const variables = localVariables(options);
  // The entry reads this one before any configuration is loaded.
  const isLazy = options.properties['thaw.main.lazy-initialization'];
  if (isLazy !== undefined) variables.THAW_MAIN_LAZY_INITIALIZATION = `${isLazy}`;
  // The other properties are for this run alone, and stay out of the artifact.
  const forBuild = Object.entries(options.properties).filter(([key]) => key.startsWith('thaw.config.'));
  const build = await buildIfStale({ ...options, properties: Object.fromEntries(forBuild) });
  if (build.built) reportBuild(build);
  const { name, kind } = findFunction(build.snapshot, url === undefined ? first : 'http');

  const banner = bannerOf(build.snapshot, options);
  if (banner) log(banner);

  const folder = path.join(build.outdir, (await import(adapter.href)).folderOf(name));
  const job = { folder, adapter: adapter.href, name, kind, event, arguments: localArguments(options) };
  const { outcome, timings, analysis } = await runInFreshProcess(job, variables);
  if ('error' in outcome) log(outcome.error);
  const response = 'json' in outcome && kind === 'http' ? readResponse(outcome.json) : undefined;
  if (response && url !== undefined) {
    log(`${response.status} ${STATUS_CODES[response.status] ?? ''}`);
    for (const [header, value] of Object.entries(response.headers)) log(`${header}: ${value}`);
    for (const cookie of response.cookies ?? []) log(`set-cookie: ${cookie}`);
    process.stdout.write(
      typeof response.body === 'string' && response.body ? `${response.body}\n` : (response.body ?? ''),
    );
  } else if ('json' in outcome) {
    process.stdout.write(`${outcome.json}\n`);
  }
  if (analysis) log(`\n${analysis}`);
  if (timings) log(`\n${formatColdStart(timings)}`);
  const isPartial = 'json' in outcome && kind !== 'handler' && outcome.json.includes('"itemIdentifier":');
  process.exitCode =
    'error' in outcome || isPartial || (response && response.status >= 500) ? EXIT.failure : EXIT.success;
}

function readResponse(json: string) {
  return fromResult(JSON.parse(json) as APIGatewayProxyStructuredResultV2);
}

function findFunction({ functions }: Snapshot, name: string): FunctionDefinition {
  const found = functions.find((candidate) => candidate.name === name);
  if (found) return found;
  const known =
    functions.length > 0 ? `The app has: ${functions.map((other) => other.name).join(', ')}.` : 'The app has none.';
  const hint = /^[A-Z]+$/.test(name) ? ` For a request, add its path: thaw invoke ${name} /path.` : '';
  throw new UsageError(`There is no function '${name}'. ${known}${hint}`);
}
