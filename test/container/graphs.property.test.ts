import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { built } from '../support/project.ts';

const SIZE = 12;
const node = fc.record({
  needs: fc.uniqueArray(fc.nat(SIZE - 1), { maxLength: 3 }),
  start: fc.constantFrom('none', 'async', 'fails once'),
});

function source({ needs, start }, index) {
  const imports = needs.map((need) => `import { N${need} } from './n${need}';`).join('');
  return `${imports} import { attempts, started } from './state';
    @Controller('/n${index}') export class N${index} {
      marker = 'code of <${index}>';
      constructor(${needs.map((need) => `n${need}: N${need}`)}) { ${start === 'none' ? `started.push(${index});` : ''} }
      ${start === 'none' ? '' : '@PostConstruct()'} async start() {
        await new Promise((done) => setTimeout(done, ${index % 3}));
        if (${start === 'fails once'} && !attempts.has(${index})) { attempts.add(${index}); throw new Error('once'); }
        started.push(${index});
      }
      @Get() show() { return started; }
    }`;
}

test('in any graph, just the needed beans are read and started: once each, after what they need', async () => {
  const graphs = fc.array(node, { minLength: SIZE, maxLength: SIZE });
  const requests = fc.array(fc.nat(SIZE - 1), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(graphs, requests, async (nodes, asked) => {
      const graph = nodes.map(({ needs, start }, index) => ({ start, needs: needs.filter((need) => need > index) }));
      const project = await built({
        'src/state.ts': 'export const started: number[] = []; export const attempts = new Set<number>();',
        ...Object.fromEntries(graph.map((entry, index) => [`src/n${index}.ts`, source(entry, index)])),
      });
      const instance = project.start();
      // Each round gets past at least one bean that fails once.
      for (let round = 0; round <= SIZE; round++) await Promise.all(asked.map((index) => instance.get(`/n${index}`)));

      const needed = new Set(asked);
      for (const index of needed) for (const need of graph[index].needs) needed.add(need);
      const started = await instance.get(`/n${asked[0]}`);
      const read = [...instance.loadedCode.matchAll(/code of <(\d+)>/g)].map(([, index]) => Number(index));
      expect(started.toSorted()).toEqual([...needed].sort());
      expect(read.sort()).toEqual([...needed].sort());
      for (const index of started) {
        for (const need of graph[index].needs) expect(started.indexOf(need)).toBeLessThan(started.indexOf(index));
      }
    }),
    { seed: 1, numRuns: 8 },
  );
});
