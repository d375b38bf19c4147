// The bounds of the one outbound client. Every address here is a listener that the test started.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import https from 'node:https';
import { describe, test } from 'node:test';

import { clientKey, sign } from '../support/client-keys.js';
import { makeCertificates, REDIRECT_URI, startStack } from '../support/index.js';
import { assertionClaims, assertRefused, mock, refusal, requestObject, SERVICE, useStack, withAssertion } from './helpers.js';

const key = await clientKey();
const stack = await useStack();

/** Each makes the provider fetch an address that a client supplied, served by `serve`, and says whether that worked. */
const FETCHES = {
  async sector_identifier_uri(provider, serve) {
    const json = { redirect_uris: [REDIRECT_URI], subject_type: 'pairwise', sector_identifier_uri: await serve(JSON.stringify([REDIRECT_URI])) };
    const answer = await provider.api('POST', '/clients', { json });
    if (answer.status !== 201) assertRefused(answer, 400, 'invalid_client_metadata');
    return answer.status === 201;
  },
  async jwks_uri(provider, serve) {
    const client = await provider.registerClient({ ...SERVICE, token_endpoint_auth_method: 'private_key_jwt', jwks_uri: await serve(JSON.stringify(key.jwks)) });
    const answer = await withAssertion(provider, await sign(key, assertionClaims(provider, client)));
    assert.notEqual(answer.status, 500);
    return answer.status === 200;
  },
  async request_uri(provider, serve) {
    const client_id = crypto.randomUUID();
    const request_uri = await serve(await requestObject(provider, { client_id }, key));
    await provider.registerClient({ preferred_client_id: client_id, jwks: key.jwks, request_uris: [request_uri] });
    const outcome = await provider.authorize({ client_id, request_uri });
    if (!outcome.params?.code) assert.equal(refusal(outcome)[1], 'invalid_request_uri');
    return Boolean(outcome.params?.code);
  },
};

describe('a fetch', { concurrency: true }, () => {
  for (const [member, works] of Object.entries(FETCHES)) {
    const served = (t, reply) => works(stack, async (body) => (await mock(t, (_received, response) => reply(body, response))).url);

    test(`of ${member} takes 128 KiB and not a byte more`, async (t) => {
      assert.equal(await served(t, (body) => ({ body: body.padEnd(128 * 1024) })), true);
      assert.equal(await served(t, (body) => ({ body: body.padEnd(128 * 1024 + 1) })), false);
    });

    test(`of ${member} takes only a 200, and follows no redirect`, async (t) => {
      const target = await mock(t);
      for (const status of [302, 307, 404]) assert.equal(await served(t, (body) => ({ status, body, headers: { location: target.url } })), false);
      assert.deepEqual(target.requests, []);
    });

    test(`of ${member} gives up on an answer that never ends`, async (t) => {
      function drip(body, response) {
        response.writeHead(200).write(body);
        const timer = setInterval(() => response.write(' '), 200);
        response.on('close', () => clearInterval(timer));
      }
      assert.equal(await served(t, drip), false);
    });
  }
});

test('outside local development, a client’s address on loopback is reached only if its host is allowed and its certificate trusted', async (t) => {
  const { authorityFile: authority, ...identity } = makeCertificates();
  let [body, connections] = ['', 0];
  const server = https.createServer(identity, (_request, response) => response.end(body)).on('connection', () => connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const at = (host) => (text) => {
    body = text;
    return `https://${host}:${server.address().port}/${crypto.randomUUID()}`;
  };
  const deployed = { 'op.issuer': 'https://id.example', 'op.localDevelopment': false, 'op.outbound.allowedHosts': '127.0.0.1' };
  const own = await startStack({ clock: true, settings: { ...deployed, 'op.outbound.trustedCertificates': authority } });
  t.after(() => own.stop());

  for (const works of Object.values(FETCHES)) assert.equal(await works(own, at('localhost')), false);
  assert.equal(connections, 0);
  for (const works of Object.values(FETCHES)) assert.equal(await works(own, at('127.0.0.1')), true);
  const plain = await mock(t);
  for (const json of [{ jwks_uri: plain.url }, { backchannel_logout_uri: plain.url }, { redirect_uris: [plain.url] }]) {
    assert.equal((await own.api('POST', '/clients', { json: { redirect_uris: [REDIRECT_URI], ...json } })).status, 400);
  }

  await own.restart({ settings: deployed });
  assert.equal(await FETCHES.sector_identifier_uri(own, at('127.0.0.1')), false);

  await own.restart({ settings: { ...deployed, 'op.outbound.allowedHosts': '', 'op.outbound.trustedCertificates': authority } });
  connections = 0;
  for (const host of ['127.0.0.1', '2130706433', '[::ffff:127.0.0.1]']) assert.equal(await FETCHES.sector_identifier_uri(own, at(host)), false);
  assert.equal(connections, 0);
});
