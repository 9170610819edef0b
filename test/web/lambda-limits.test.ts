import { beforeAll, expect, test } from 'vitest';
import { built } from '../support/project.ts';

const MB = 2 ** 20;
let project;
let app;
beforeAll(async () => {
  project = await built(`
    @Controller() export class Sizes {
      @Get('/text/:size') text(@Param() size: number) { return 'x'.repeat(size); }
      @Get('/bytes/:size') bytes(@Param() size: number) { return new Uint8Array(size).fill(255); }
      @Get('/endless') async *endless() { for (;;) yield 'x'.repeat(1e6); }
      @Handler() result({ size }: { size: number }) { return 'é'.repeat(size); }
    }`);
  app = project.start();
});

test.each([`/text/${6 * MB}`, `/bytes/${5 * MB}`, '/endless'])('%s gets an error that names the limit', async (url) => {
  expect(await app.get(url)).toMatchObject({ status: 500, detail: "The response is over Lambda's limit of 6 MB." });
});

test('a response just under the limit is sent', async () => {
  expect((await app.request('GET', `/text/${6 * MB - 200}`)).statusCode).toBe(200);
});

test('a load balancer has a limit of its own', async () => {
  const { body } = await app.invoke({
    requestContext: { elb: {} },
    httpMethod: 'GET',
    path: `/text/${MB}`,
    headers: {},
  });
  expect(body).toContain("the load balancer's limit of 1 MB");
});

test("a handler's result is measured in bytes", async () => {
  await expect(project.start('result').invoke({ size: 3 * MB })).rejects.toThrow("over Lambda's limit of 6 MB");
});

test.each([{ source: 'serverless-plugin-warmup' }, { warmer: true }])('the ping %j is answered', async (ping) => {
  expect(await app.invoke(ping)).toEqual({ warm: true });
});
