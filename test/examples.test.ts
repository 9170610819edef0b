import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { copyOfExample, ROOT, run } from './support/project.ts';

test.each(['orders', 'staff'])('the %s example type-checks against the published types', (name) => {
  const tsc = path.join(ROOT, 'node_modules/typescript/bin/tsc');
  expect(run(process.execPath, [tsc, '-p', path.join(ROOT, 'examples', name)])).toMatchObject({
    status: 0,
    stdout: '',
  });
});

test('the orders example places, finds, lists and cancels orders', async () => {
  const project = copyOfExample('orders');
  await project.build();
  const api = project.start();

  const placed = await api.invoke(JSON.parse(readFileSync(path.join(project.root, 'events/place-order.json'), 'utf8')));
  expect([placed.statusCode, JSON.parse(placed.body)]).toEqual([
    201,
    { id: '2', lines: [{ sku: 'tea', quantity: 2 }], total: 1790 },
  ]);
  expect(await api.get('/orders/2')).toMatchObject({ total: 1790 });
  expect(api.loadedCode).not.toContain('NumberFormat');

  await api.request('POST', '/orders', { json: { email: 'a@example.com', lines: [{ sku: 'pot', quantity: 3 }] } });
  expect(api.logs).toContain('order 3, €129.60');
  await api.request('DELETE', '/orders/1');
  expect((await api.get('/orders?limit=1')).map(({ id }) => id)).toEqual(['2']);
  expect(await api.get('/products?maxPrice=700')).toMatchObject([{ sku: 'tea' }]);
  expect(await project.start('quote').invoke({ lines: [{ sku: 'mug', quantity: 1 }] })).toEqual({ total: 1690 });
});

test('the orders example takes cancellations from a queue, and reports on a schedule', async () => {
  const project = copyOfExample('orders');
  await project.build();
  const message = (messageId, body) => ({ eventSource: 'aws:sqs', messageId, body: JSON.stringify(body) });
  const batch = { Records: [message('good', { orderId: '1' }), message('bad', {})] };

  const cancelled = project.cli(['invoke', 'cancel', '--data', JSON.stringify(batch)]);
  expect(JSON.parse(cancelled.stdout)).toEqual({ batchItemFailures: [{ itemIdentifier: 'bad' }] });
  expect(cancelled.stderr).toContain('INFO  orders.OrderJobs: Order cancelled {"orderId":"1"}');
  expect(project.cli(['invoke', 'report']).stderr).toContain('Open orders {"count":1,"total":1690}');
});

test('the benchmark runs, for the contenders that need no peer', () => {
  const only = ['--suites', 'cold', '--cases', '^20 ', '--contenders', '^(hand-wired|Thaw)$', '--samples', '1'];
  const { status, stdout, stderr } = run(process.execPath, [path.join(ROOT, 'bench/run.ts'), ...only]);
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/\| hand-wired \| [\d.]+ \([\d.]+\) \|\n\| Thaw \| [\d.]+ \(/);
});
