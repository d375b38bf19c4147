// A function's connections to AWS, over TLS as they are when deployed.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';

import { behindTls, makeCertificates, startStack } from '../support/index.js';
import { httpEvent, Instance } from './support/index.js';

const stack = await startStack();
after(() => stack.stop());
const certificates = makeCertificates('DNS:localhost');
const env = stack.functionsEnv();

/** What a new process answers to a request that needs DynamoDB, and how many handshakes it completed. */
async function ask(t, { server, bundle = certificates.authorityFile, host = 'localhost' }) {
  let connections = 0;
  const url = await behindTls(env.AWS_ENDPOINT_URL_DYNAMODB, { ...certificates, ...server }, () => connections++);
  const instance = new Instance('discovery', { env: { ...env, AWS_CA_BUNDLE: bundle, AWS_ENDPOINT_URL_DYNAMODB: url.replace('localhost', host) } });
  t.after(() => instance.close());
  const { payload } = await instance.invoke(httpEvent({ path: '/jwks.json', host: 'elsewhere.example' }));
  return { status: payload.statusCode, connections };
}

for (const server of [{ ecdhCurve: 'X25519' }, { ecdhCurve: 'P-256' }, { ecdhCurve: 'P-384' }, { maxVersion: 'TLSv1.2' }]) {
  test(`a server with only ${Object.values(server)} is reached, and the start-up's connection serves the first request`, async (t) => {
    assert.deepEqual(await ask(t, { server }), { status: 200, connections: 1 });
  });
}

test('a certificate from an unknown authority is an outage, and nothing is sent', async (t) => {
  assert.deepEqual(await ask(t, { bundle: '' }), { status: 503, connections: 0 });
});

test('a certificate for another name is an outage, and nothing is sent', async (t) => {
  assert.deepEqual(await ask(t, { host: '127.0.0.1' }), { status: 503, connections: 0 });
});
