// The tenants API, issuer aliases, and the promise that tenants are apart.
import assert from 'node:assert/strict';
import { generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { compactVerify, createLocalJWKSet, decodeJwt } from 'jose';

import {
  apiStack, assertError, assertMembers, authzStore, encode, LOGOUT, mock, addTenant, newToken, requestOf, SESSION_STORE, SESSIONS, sessionStore, storedItems,
  TENANTS, unique, until, V3,
} from './support/index.js';

const ALIAS = 'https://login.alias.example';
const stack = await apiStack({ settings: { 'op.issuerAliases.brand': ALIAS, 'op.idToken.defaultLifetime': 123 } });

const create = (tid, props) => stack.api('POST', TENANTS, { json: { tid, props } });
const byHost = (host) => stack.with({ headers: { host } });

test('a tenant is created, read, listed and deleted', async () => {
  const tenant = { tid: 'fjord', props: { 'op.issuer': 'https://fjord.example', 'sessionStore.maxIdleTime': '20' } };
  assert.equal((await create(tenant.tid, tenant.props)).status, 201);
  assert.deepEqual((await stack.api('GET', `${TENANTS}/fjord`)).body, tenant);
  assert.deepEqual((await stack.api('GET', TENANTS)).body.filter(({ tid }) => tid === 'fjord'), [tenant]);
  assert.equal((await stack.api('DELETE', `${TENANTS}/fjord`)).status, 204);
  for (const method of ['GET', 'DELETE']) assertError(await stack.api(method, `${TENANTS}/fjord`), 404, 'not_found');
});

test('a faulty tenant is 400 with the cause, and is not made', async () => {
  const issuer = { 'op.issuer': 'https://faulty.example' };
  const cases = [
    ['a#b', issuer, /tenant ID/],
    ['faulty', {}, /op\.issuer/],
    ['faulty', { 'op.issuer': 'http://faulty.example' }, /op\.issuer/],
    ['faulty', { 'op.issuer': 'https://faulty.example/two/segments' }, /path/],
    ['faulty', { 'op.issuer': 'https://faulty.example/token' }, /op\.issuer/],
    ['faulty', { ...issuer, 'sessionStore.quotaPerSubject': 'many' }, /sessionStore\.quotaPerSubject/],
    ['faulty', { ...issuer, 'dynamodb.table.clients': 'UsersTable' }, /dynamodb\.table\.clients/],
  ];
  for (const [tid, props, cause] of cases) {
    const answer = await create(tid, props);
    assertError(answer, 400, 'invalid_request', JSON.stringify(props));
    assert.match(answer.body.error_description, cause);
  }
  assert.equal((await stack.api('GET', `${TENANTS}/faulty`)).status, 404);
});

test('an ID, an issuer or an alias that is taken is 409', async () => {
  const taken = await addTenant(stack);
  const free = { 'op.issuer': 'https://free.example' };
  const cases = [[taken.tid, free], ['default', free], ['late', { ...free, 'op.issuerAliases.1': taken.issuer }], ...[taken.issuer, `${taken.issuer}/`, stack.issuer, ALIAS].map((issuer) => ['late', { 'op.issuer': issuer }])];
  for (const [tid, props] of cases) assertError(await create(tid, props), 409, 'tenant_conflict', JSON.stringify([tid, props]));
  assert.equal((await create('late', free)).status, 201);
});

test('a secret among the props is neither shown nor stored in the clear', async () => {
  const { token } = newToken();
  const tenant = await addTenant(stack, { 'op.httpClaimsSource.apiAccessToken': token });
  const { Items } = await (await stack.dynamodb()).scan({ TableName: 'ConfigTable' });
  for (const text of [JSON.stringify(Items), (await stack.api('GET', `${TENANTS}/${tenant.tid}`)).text]) assert.ok(!text.includes(token));
});

test('a tenant that is read and put back keeps its secret', async (t) => {
  const [source, { token }] = [await mock(t, () => ({ json: {} })), newToken()];
  const tenant = await addTenant(stack, { 'op.httpClaimsSource.enable': 'true', 'op.httpClaimsSource.url': source.url, 'op.httpClaimsSource.apiAccessToken': token });
  const path = `${TENANTS}/${tenant.tid}`;
  await stack.api('PUT', path, { json: (await stack.api('GET', path)).body });
  await tenant.userinfo((await tenant.login(await tenant.registerClient(), { scope: 'openid email' })).tokens.access_token);
  assert.equal(source.requests[0].headers.authorization, `Bearer ${token}`);
});

test('a tenant under a path has its own metadata at all three addresses, which a client library accepts', async () => {
  const tenant = await addTenant(stack, { 'op.authz.advertisedScopes': 'nets' });
  const metadata = await tenant.metadata();
  assertMembers(metadata, { issuer: tenant.url, token_endpoint: `${tenant.url}/token`, jwks_uri: `${tenant.url}/jwks.json` });
  assert.deepEqual([metadata.scopes_supported.includes('nets'), (await stack.metadata()).scopes_supported.includes('nets')], [true, false]);
  for (const name of ['openid-configuration', 'oauth-authorization-server']) assert.equal((await stack.call('GET', `/.well-known/${name}/${tenant.tid}`)).body.issuer, tenant.url);
  assert.equal((await tenant.relyingParty(await tenant.registerClient())).serverMetadata().issuer, tenant.url);
  assert.equal((await stack.with({ url: `${stack.url}/no-such-tenant` }).call('GET', '/.well-known/openid-configuration')).status, 404);
});

test("a tenant on a host is reached by that host, and its props override the stack's settings one by one", async () => {
  await create('skerry', { 'op.issuer': 'https://skerry.example', 'authzStore.accessToken.defaultLifetime': 44 });
  const tenant = byHost('Skerry.example');
  const { tokens, params } = await tenant.login(await tenant.registerClient());
  const { iss, exp, iat } = decodeJwt(tokens.id_token);
  assert.deepEqual([iss, params.iss, tokens.expires_in, exp - iat], ['https://skerry.example', 'https://skerry.example', 44, 123]);
});

test('Issuer and Tenant-ID choose the tenant on a call with an API token; an unknown or contradictory one is 400', async () => {
  const [tenant, other] = [await addTenant(stack), await addTenant(stack)];
  const client = await tenant.registerClient();
  const sid = await sessionStore(tenant).open({ sub: 'liv' });
  for (const headers of [{ issuer: tenant.issuer }, { 'tenant-id': tenant.tid }, { issuer: tenant.issuer, 'tenant-id': tenant.tid }]) {
    const chosen = stack.with({ headers });
    assert.equal(await sessionStore(chosen).alive(sid), true);
    assert.equal((await chosen.getCode(client)).params.iss, tenant.issuer);
    assert.equal(decodeJwt((await authzStore(chosen).tokens({ sub: 'liv', cid: 'maps' })).access_token).iss, tenant.issuer);
    assert.equal((await chosen.api('GET', `/clients/${client.client_id}`)).status, 200);
  }
  for (const headers of [{ issuer: 'https://unknown.example' }, { issuer: 'no URL' }, { 'tenant-id': 'unknown' }, { issuer: tenant.issuer, 'tenant-id': other.tid }]) {
    assertError(await stack.api('GET', SESSIONS, { headers }), 400, 'invalid_request', JSON.stringify(headers));
  }
});

test('public endpoints ignore both headers, and a caller without a token cannot probe for tenants', async () => {
  const tenant = await addTenant(stack);
  const client = await tenant.registerClient();
  const { tokens } = await tenant.login(client);
  const claiming = stack.with({ headers: { issuer: tenant.issuer, 'tenant-id': tenant.tid } });
  assert.equal((await claiming.metadata()).issuer, stack.issuer);
  assertError(await claiming.refresh(client, tokens.refresh_token), 401, 'invalid_client');
  assert.equal((await claiming.userinfo(tokens.access_token)).status, 401);
  for (const tid of [tenant.tid, 'unknown']) assertError(await stack.call('GET', SESSIONS, { bearer: newToken().token, headers: { 'tenant-id': tid } }), 401, 'invalid_token');
});

test("a tenant's own API token opens that tenant alone", async () => {
  const { token, hash } = newToken();
  const [tenant, other] = [await addTenant(stack, { 'sessionStore.apiAccessTokenSHA256': hash }), await addTenant(stack)];
  const status = async (provider, path, headers) => (await provider.call('GET', path, { bearer: token, headers })).status;
  assert.deepEqual([await status(tenant, SESSIONS), await status(stack, SESSIONS, { 'tenant-id': tenant.tid }), (await tenant.api('GET', SESSIONS)).status], [200, 200, 200]);
  for (const refused of [[stack, SESSIONS], [other, SESSIONS], [tenant, SESSIONS, { 'tenant-id': other.tid }], [tenant, SESSIONS, { issuer: stack.issuer }], [tenant, '/clients'], [stack, TENANTS]]) {
    assert.equal(await status(...refused), 401);
  }
});

test('no token, code, session or listing crosses between tenants, although every name is the same', async () => {
  const tenant = await addTenant(stack);
  for (const [home, abroad] of [[tenant, await addTenant(stack)], [stack, await addTenant(stack)]]) {
    const twin = { preferred_client_id: unique('twin'), preferred_client_secret: newToken().token };
    const [client] = [await home.registerClient(twin), await abroad.registerClient(twin)];
    const logins = [];
    for (const access_token of [{}, { encoding: 'IDENTIFIER' }, { encrypt: true }]) logins.push(await home.login(client, { sub: 'liv', params: { prompt: 'consent' }, consent: { access_token } }));
    const imported = { sub: 'liv', cid: client.client_id, lng: true, irt: true, rft: unique('imported-token') };
    await authzStore(home).import({ ...imported, scp: ['openid'] });
    const [waiting, prompt] = [await home.getCode(client, { sub: 'liv' }), await home.startAuthz(requestOf(client))];
    const [store, sessions] = [authzStore(abroad), sessionStore(abroad)];

    for (const { tokens, subSid } of logins) {
      assert.deepEqual([await store.alive(tokens), await sessions.alive(subSid), (await abroad.userinfo(tokens.access_token)).status], [false, false, 401]);
      assert.deepEqual((await abroad.introspect(client, tokens.access_token)).body, { active: false });
      assertError(await abroad.refresh(client, tokens.refresh_token), 400, 'invalid_grant');
      assert.equal((await abroad.api('POST', LOGOUT, { json: { query: encode({ id_token_hint: tokens.id_token }) } })).body.error, 'invalid_id_token_hint');
    }
    assertError(await abroad.refresh(client, imported.rft), 400, 'invalid_grant');
    assertError(await abroad.redeem(client, waiting), 400, 'invalid_grant');
    assert.equal((await abroad.api('GET', `${V3}/${prompt.sid}`)).status, 404);
    for (const name of ['authorizations', 'subjects', 'clients', 'authorization-codes', 'refresh-tokens']) assert.deepEqual(await store.list(name), []);
    assert.deepEqual([(await store.get({ subject: 'liv' })).body, (await store.get({ client_id: client.client_id })).body, await sessions.list(), await sessions.list({ subject: 'liv' })], [{}, {}, {}, {}]);
    assert.deepEqual([(await abroad.api('GET', `${SESSION_STORE}/subjects`)).body, (await abroad.api('GET', '/clients')).body.length], [[], 1]);

    await Promise.all([store.revoke({ subject: 'liv' }), store.revoke({ client_id: client.client_id }), sessions.remove({ all: true }), abroad.api('DELETE', `/clients/${client.client_id}`)]);
    assert.deepEqual([await authzStore(home).alive(logins[0].tokens), await sessionStore(home).alive(waiting.subSid), (await home.redeem(client, waiting)).status], [true, true, 200]);
  }
});

test("a tenant signs with the stack's keys, unless it names its own", async () => {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  writeFileSync(join(stack.dataDir, 'keys/fjord'), privateKey.export({ type: 'pkcs8', format: 'der' }));
  const [sharing, own] = [await addTenant(stack), await addTenant(stack, { 'keyStore.signingKeys': 'file:fjord' })];
  const keysOf = async (provider) => createLocalJWKSet((await provider.call('GET', '/jwks.json')).body);
  const idTokenOf = async (provider) => (await provider.login(await provider.registerClient())).tokens.id_token;
  await compactVerify(await idTokenOf(sharing), await keysOf(stack));
  const signed = await idTokenOf(own);
  for (const key of [publicKey, await keysOf(own)]) await compactVerify(signed, key);
  await assert.rejects(compactVerify(signed, await keysOf(stack)));
  await assert.rejects(compactVerify(await idTokenOf(stack), await keysOf(own)));
  assertError(await create('keyless', { 'op.issuer': 'https://keyless.example', 'keyStore.signingKeys': 'file:missing' }), 400, 'invalid_request');
});

test('a deleted tenant is gone at once, is erased, and starts empty when it is made again', async () => {
  const tenant = await addTenant(stack);
  const client = await tenant.registerClient();
  const { tokens, subSid } = await tenant.login(client);
  await stack.api('DELETE', `${TENANTS}/${tenant.tid}`);
  assert.equal((await tenant.refresh(client, tokens.refresh_token)).status, 404);
  await create(tenant.tid, { 'op.issuer': tenant.issuer });
  assert.deepEqual([await authzStore(tenant).alive(tokens), await sessionStore(tenant).alive(subSid), (await tenant.api('GET', '/clients')).body], [false, false, []]);
  for (const table of ['ClientsTable', 'SessionsTable', 'AuthorizationsTable', 'GrantsTable']) await until(`${table} is erased`, async () => (await storedItems(stack, table, tenant)).length === 0);
});

test('PUT changes the settings of a tenant and keeps its data', async () => {
  const tenant = await addTenant(stack);
  const client = await tenant.registerClient();
  const change = (props) => stack.api('PUT', `${TENANTS}/${tenant.tid}`, { json: { props: { 'op.issuer': tenant.issuer, ...props } } });
  assert.equal((await change({ 'authzStore.accessToken.defaultLifetime': '71' })).status, 200);
  assertError(await change({ 'authzStore.accessToken.defaultLifetime': 'long' }), 400, 'invalid_request');
  assertError(await change({ 'op.issuer': stack.issuer }), 409, 'tenant_conflict');
  assert.equal((await tenant.login(client)).tokens.expires_in, 71);
});

test('an alias is another name for the same clients, sessions and consent', async () => {
  const client = await stack.registerClient();
  const { subSid, tokens } = await stack.login(client);
  const alias = byHost(new URL(ALIAS).host);
  assertMembers(await alias.metadata(), { issuer: ALIAS, token_endpoint: `${ALIAS}/token` });
  const visit = await stack.with({ headers: { issuer: ALIAS } }).getCode(client, { subSid });
  assert.deepEqual([visit.prompts, visit.params.iss], [[], ALIAS]);
  const { body } = await alias.redeem(client, visit);
  assert.deepEqual([decodeJwt(body.id_token).iss, decodeJwt(body.access_token).iss], [ALIAS, ALIAS]);
  assert.equal((await alias.refresh(client, tokens.refresh_token)).status, 200);
  await authzStore(stack).revoke({ client_id: client.client_id });
  assert.equal((await alias.userinfo(body.access_token)).status, 401);
});
