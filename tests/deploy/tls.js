import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';

import { freePort } from '../support/index.js';

/** Ends TLS on a loopback port and passes each request to another, under the name that `host` gives. */
export async function tlsFront({ key, cert }, targetPort, host = () => '127.0.0.1') {
  const server = https.createServer({ key, cert }, (incoming, response) => {
    const [{ method, url: path }, headers] = [incoming, { ...incoming.headers, host: host() }];
    const passed = http.request({ host: '127.0.0.1', port: targetPort, method, path, headers, agent: false }, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode, answer.rawHeaders));
    });
    incoming.pipe(passed).on('error', () => response.destroy());
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return { port, url: `https://127.0.0.1:${port}`, close: () => server.close().closeAllConnections() };
}
