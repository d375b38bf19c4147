import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { buffer } from 'node:stream/consumers';

/** A free loopback port below the kernel's ephemeral range, so that no outgoing connection takes it meanwhile. */
export async function freePort() {
  for (let attempt = 1; ; attempt++) {
    const port = randomInt(12_000, 32_000);
    const server = net.createServer().listen(port, '127.0.0.1');
    try {
      await once(server, 'listening');
      await once(server.close(), 'close');
      return port;
    } catch (error) {
      if (error.code !== 'EADDRINUSE' || attempt === 100) throw error;
    }
  }
}

/**
 * A loopback HTTP server for mocks, which records what it receives in `requests`.
 *
 * The handler gets `{ method, path, url, headers, text, form }` and Node's response. It returns
 * `{ status, headers, json }` or `{ status, headers, body }`, or nothing for an empty 200, or writes the response itself.
 */
export async function listen(handler = () => {}, { port = 0 } = {}) {
  const requests = [];
  const server = http.createServer(async (incoming, response) => {
    try {
      const text = (await buffer(incoming)).toString();
      const url = new URL(origin + incoming.url);
      const { method, headers } = incoming;
      const received = { method, path: url.pathname, url, headers, text, form: new URLSearchParams(text) };
      requests.push(received);
      const reply = (await handler(received, response)) ?? {};
      if (response.headersSent) return;
      const type = reply.json === undefined ? {} : { 'content-type': 'application/json' };
      response.writeHead(reply.status ?? 200, { ...type, ...reply.headers });
      response.end(reply.json === undefined ? reply.body : JSON.stringify(reply.json));
    } catch (error) {
      if (!incoming.readableAborted) console.error('a mock failed:', error);
      response.destroy();
    }
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  async function close() {
    const closed = once(server.close(), 'close');
    server.closeAllConnections();
    await closed;
  }
  return { url: origin, port: server.address().port, requests, close };
}

/** A `listen` that ends with the test `t`. */
export async function mock(t, handler) {
  const server = await listen(handler);
  t.after(server.close);
  return server;
}
