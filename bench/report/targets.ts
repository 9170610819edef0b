import type { Contender } from '../contenders/contender.ts';
import { CONTENDERS } from '../contenders/index.ts';
import { FRAMEWORKS } from '../contenders/wrapped.ts';
import { medianOf, type Results } from '../results.ts';
import { THAW_WRAP } from '../suites/wrapped.ts';

export interface Target {
  measure: string;
  rule: string;
  value: number;
  holds: boolean;
}

const atMost = (measure: string, limit: number, value: number): Target => ({
  measure,
  rule: `at most ${limit}`,
  value,
  holds: value <= limit,
});
const atLeast = (measure: string, limit: number, value: number): Target => ({
  measure,
  rule: `at least ${limit}`,
  value,
  holds: value >= limit,
});

/** What Thaw is held to, as far as this run has measured it. */
export function targetsOf(results: Results): Target[] {
  const of = (name: string, contender: string, measure = 'response') => medianOf(results, name, contender, measure);
  const fastest = (name: string, ...kinds: Contender['kind'][]) =>
    Math.min(...CONTENDERS.filter(({ kind }) => kinds.includes(kind)).map((peer) => of(name, peer.name)));
  const thaw = of('200 beans', 'Thaw');
  const besideEmpty = (measure: string) =>
    [of('200 beans', 'Thaw', measure), of('200 beans', 'empty handler', measure)] as const;
  const growth = (measure: string) => of('build', '2,000 beans', measure) / of('build', '200 beans', measure);

  const wrapped = FRAMEWORKS.flatMap(({ name, adapters }) => {
    const peers = (measure: string) =>
      Object.keys(adapters).flatMap((peer) => (peer.startsWith('Thaw') ? [] : of(name, peer, measure)));
    return [
      atMost(`wrapped ${name}, cold: Thaw ÷ the best adapter`, 1, of(name, THAW_WRAP) / Math.min(...peers('response'))),
      atLeast(
        `wrapped ${name}, warm: Thaw ÷ the best adapter`,
        1,
        of(name, THAW_WRAP, 'perSecond') / Math.max(...peers('perSecond')),
      ),
    ];
  });

  return [
    atMost('200 beans: Thaw ÷ hand-wired', 0.6, thaw / of('200 beans', 'hand-wired')),
    atLeast('200 beans: the fastest container ÷ Thaw', 4, fastest('200 beans', 'container') / thaw),
    atLeast('200 beans: NestJS on Express ÷ Thaw', 40, of('200 beans', 'NestJS on Express') / thaw),
    atLeast(
      '20 beans: the fastest framework or container ÷ Thaw',
      1,
      fastest('20 beans', 'framework', 'container') / of('20 beans', 'Thaw'),
    ),
    atMost('Thaw at 2,000 beans ÷ at 200', 1.5, of('2,000 beans', 'Thaw') / thaw),
    atMost('whole process, 200 beans: Thaw ÷ empty', 1.2, besideEmpty('process')[0] / besideEmpty('process')[1]),
    atMost('memory, 200 beans: MB over empty', 3, besideEmpty('memory')[0] - besideEmpty('memory')[1]),
    atMost(
      'every route: Thaw ÷ the fastest container',
      1,
      of('every route', 'Thaw') / fastest('every route', 'container'),
    ),
    atLeast('warm requests: Thaw ÷ Hono', 2, of('warm', 'Thaw', 'perSecond') / of('warm', 'Hono', 'perSecond')),
    ...wrapped,
    atMost('kB that a hello world loads', 15, of('hello world', 'Thaw', 'loaded')),
    atMost('build time, 2,000 beans ÷ 200', 10, growth('seconds')),
    atMost('build memory, 2,000 beans ÷ 200', 10, growth('memory')),
  ].filter(({ value }) => !Number.isNaN(value));
}
