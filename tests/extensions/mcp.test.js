// The official MCP SDK's client, unchanged, against docs/examples/mcp-server.mjs behind Postern.
import assert from 'node:assert/strict';
import { copyFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';

import { UnauthorizedError } from '@modelcontextprotocol/sdk/client/auth.js';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';

import { behindTls, Child, freePort, makeCertificates, repoRoot, request, tempDir } from '../support/index.js';
import { documentSite, useStack } from './helpers.js';

const folder = tempDir();
const inFolder = (name) => join(folder, name);

const certificates = makeCertificates();

/** The SDK takes only an https URL for a client ID, so this puts TLS before a listener. */
async function secured({ url }) {
  return (await behindTls(url, certificates)).replace('localhost', '127.0.0.1');
}

const site = await documentSite();
after(site.close);
const secureOrigin = await secured(site);
const port = await freePort();
const [resource, otherResource] = [`http://127.0.0.1:${port}/mcp`, 'https://files.example'];
const stack = await useStack({
  'op.resources': `${resource} ${otherResource}`,
  'op.reg.allowOpenRegistration': true,
  'op.clientIdMetadata.enable': true,
  'op.outbound.trustedCertificates': certificates.authority,
});

copyFileSync(join(repoRoot, 'docs/examples/mcp-server.mjs'), inFolder('mcp-server.mjs'));
symlinkSync(join(repoRoot, 'tests/node_modules'), inFolder('node_modules'));
const server = new Child(process.execPath, ['mcp-server.mjs'], { cwd: folder, env: { ISSUER: stack.issuer, PORT: String(port) } });
after(() => server.stop());
await server.waitFor(/^Serving/m, { timeout: 120_000 });

const METADATA = {
  client_name: 'Desk Assistant',
  redirect_uris: ['http://127.0.0.1:33418/callback'],
  grant_types: ['authorization_code', 'refresh_token'],
  response_types: ['code'],
  token_endpoint_auth_method: 'none',
};

/** What an application gives the SDK: its metadata, and a place to keep things. */
function application(members) {
  const kept = {};
  const keep = (name) => (value) => void (kept[name] = value);
  return {
    kept,
    redirectUrl: METADATA.redirect_uris[0],
    clientMetadata: METADATA,
    clientInformation: () => kept.client,
    saveClientInformation: keep('client'),
    tokens: () => kept.tokens,
    saveTokens: keep('tokens'),
    codeVerifier: () => kept.verifier,
    saveCodeVerifier: keep('verifier'),
    redirectToAuthorization: keep('loginUrl'),
    invalidateCredentials: (scope) => (scope === 'all' ? ['client', 'tokens'] : [scope]).forEach((name) => delete kept[name]),
    ...members,
  };
}

const transport = (authProvider) => new StreamableHTTPClientTransport(new URL(resource), { authProvider });

async function whoami(app) {
  const client = new Client({ name: 'desk-assistant', version: '1.0.0' });
  try {
    await client.connect(transport(app));
    return (await client.callTool({ name: 'whoami' })).content[0].text;
  } finally {
    await client.close();
  }
}

/** The SDK is turned away, finds Postern and sends the user there. */
async function logIn(app) {
  await assert.rejects(whoami(app), UnauthorizedError);
  assert.equal(app.kept.loginUrl.href.split('?')[0], (await stack.metadata()).authorization_endpoint);
  const login = await stack.authorize(app.kept.loginUrl.search);
  await transport(app).finishAuth(login.params.code);
  return login;
}

test('the SDK discovers Postern, registers, logs in, calls a tool and refreshes', async () => {
  const app = application();
  const { sub, prompts } = await logIn(app);
  assert.deepEqual([prompts[1].scope.new, prompts[1].resource], [['mcp:tools'], [resource]]);
  assert.equal(await whoami(app), sub);
  app.kept.tokens.access_token = 'lapsed';
  assert.equal(await whoami(app), sub);
});

test('the SDK does the same by a client ID metadata document, and registers nothing', async () => {
  const { client_id } = site.publish(METADATA, {}, secureOrigin);
  const count = async () => (await stack.api('GET', '/clients')).body.length;
  const [app, before] = [application({ clientMetadataUrl: client_id }), await count()];
  const { sub, prompts } = await logIn(app);
  assert.deepEqual([prompts[1].client.client_id, prompts[1].client.unregistered], [client_id, true]);
  app.kept.tokens.access_token = 'lapsed';
  assert.deepEqual([await whoami(app), await count()], [sub, before]);
});

test('the SDK registers again once its client has expired', async () => {
  const app = application();
  await logIn(app);
  const first = app.kept.client.client_id;
  stack.clock.advance(100 * 86_400);
  app.kept.tokens.access_token = 'lapsed';
  const { sub } = await logIn(app);
  assert.notEqual(app.kept.client.client_id, first);
  assert.equal(await whoami(app), sub);
});

test('the example server refuses a token for another audience or scope, and an ID token', async () => {
  const client = await stack.registerClient();
  const tokens = async (scope, asked) => (await stack.login(client, { scope, params: { resource: asked } })).tokens;
  const status = async (bearer) => (await request('POST', resource, { bearer, json: {} })).status;
  const plain = await tokens('openid', resource);
  assert.deepEqual([await status((await tokens('mcp:tools', otherResource)).access_token), await status(plain.id_token), await status(plain.access_token)], [401, 401, 403]);
});
