import { spawn } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import path from 'node:path';
import { LOOPBACK_ONLY } from '../../support/environment.ts';
import { Project, readTree } from '../../support/project.ts';

export const TOOLS = path.join(import.meta.dirname, '../tools/node_modules');

/** The app that every platform runs. */
export function conformanceApp(files = {}) {
  return new Project({ ...readTree(path.join(import.meta.dirname, '../app')), ...files }).link('@azure/functions');
}

/** A server on loopback. `handle` gets the request, its whole body, and the response. */
export async function listen(handle) {
  const server = http.createServer(async (request, response) => {
    await handle(
      request,
      request.headers['lambda-runtime-function-response-mode'] ? request : await whole(request),
      response,
    );
  });
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 2048 }), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}

export async function whole(stream) {
  return Buffer.concat(await stream.toArray());
}

/** Not `fetch`, which would decompress a body and refuse some headers. */
export async function send(url, { body, signal, ...options } = {}) {
  const sent = http.request(url, { agent: false, ...options }).end(body);
  // workerd notices a reset, but not a connection that is closed politely.
  signal?.addEventListener('abort', () => sent.socket.resetAndDestroy());
  const [response] = await once(sent, 'response');
  return response;
}

export async function request(url, options = {}) {
  const response = await send(url, options);
  const bytes = await whole(response);
  const json = /json/.test(response.headers['content-type']) && bytes.length > 0 ? JSON.parse(bytes) : undefined;
  return { status: response.statusCode, headers: response.headers, bytes, text: bytes.toString(), json };
}

/** A Node process whose output is collected in `output.text`. */
export function launch(args, env, output, options = {}) {
  const child = spawn(process.execPath, args, { env: { ...LOOPBACK_ONLY, ...env }, ...options });
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => output.add(text));
  const exited = once(child, 'close');
  return { child, exited, giveNotice: () => child.kill('SIGTERM'), stop: () => child.kill('SIGKILL') && exited };
}

export class Output {
  text = '';

  add(text) {
    this.text += text;
  }

  /** The lines that are whole JSON objects. */
  get entries() {
    return (this.text.match(/^\{".*\}$/gm) ?? []).map((line) => JSON.parse(line));
  }
}

/** The other end of the app's `Recorder`. */
export async function startRecorder() {
  const calls = [];
  const holds = new Map();
  const server = await listen(async (_, body, response) => {
    const call = JSON.parse(body);
    calls.push(call);
    const hold = holds.get(call.name);
    holds.delete(call.name);
    await hold;
    response.end();
  });
  return {
    ...server,
    values: (name) => calls.filter((call) => call.name === name).map(({ value }) => value),
    clear: () => calls.splice(0),
    /** Keeps the next call of this name waiting, until the function that it gives is called. */
    hold(name) {
      const { promise, resolve } = Promise.withResolvers();
      holds.set(name, promise);
      return resolve;
    },
  };
}
