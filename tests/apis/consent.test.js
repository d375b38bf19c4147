// Each member of a consent, shown by its effect on the tokens.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { test } from 'node:test';

import { compactDecrypt, createRemoteJWKSet, decodeJwt, decodeProtectedHeader, jwtVerify } from 'jose';

import { apiStack, assertError, assertMembers, authzStore, claimsSource, addTenant, requestOf, unique } from './support/index.js';

const jweKey = randomBytes(32);
const stack = await apiStack({ settings: { 'authzStore.accessToken.jweKey': jweKey.toString('base64url') } });
const store = authzStore(stack);
const client = await stack.registerClient();
const keys = createRemoteJWKSet(new URL(`${stack.url}/jwks.json`), { timeoutDuration: 120_000 });

const tokensFor = async (consent, options) => (await stack.login(client, { consent, ...options })).tokens;
const lifetimeOf = (jwt) => decodeJwt(jwt).exp - decodeJwt(jwt).iat;
const recordOf = (subject) => store.get({ subject, client_id: client.client_id });

test('a minimal consent is long-lived and gives the default tokens', async () => {
  const { sub, tokens } = await stack.login(client, { consent: { scope: ['openid'], claims: undefined } });
  assertMembers(tokens, { token_type: 'Bearer', expires_in: 600, scope: 'openid', refresh_token_expires_in: undefined });
  const { payload } = await jwtVerify(tokens.access_token, keys, { typ: 'at+jwt', currentDate: new Date(stack.clock.now() * 1000) });
  assertMembers(payload, { sub, iss: stack.issuer, aud: stack.issuer, client_id: client.client_id });
  assert.equal(lifetimeOf(tokens.id_token), 300);
  assertMembers((await recordOf(sub)).body, { lng: true, irt: true, rft: tokens.refresh_token });
});

test('scope may be narrower, wider, all that was requested, or empty', async () => {
  for (const [scope, granted] of [[['openid'], 'openid'], [['openid', 'oars'], 'openid oars'], [['*'], 'openid boats'], [[], undefined]]) {
    const tokens = await tokensFor({ scope }, { scope: 'openid boats' });
    assert.deepEqual([tokens.scope || undefined, decodeJwt(tokens.access_token).scope], [granted, granted]);
  }
});

test('audience and data go into the access token and the record', async () => {
  const consent = { audience: ['ledger', 'https://tides.example'], data: { berth: { row: 3 } } };
  const { sub, tokens } = await stack.login(client, { consent });
  const expected = { aud: consent.audience, dat: consent.data };
  assertMembers(decodeJwt(tokens.access_token), expected);
  assertMembers((await recordOf(sub)).body, expected);
  assert.equal(decodeJwt(tokens.id_token).aud, client.client_id);
});

test('only consented claims are released, each where its prefix sends it', async (t) => {
  const source = await claimsSource(t);
  const tenant = await addTenant(stack, source.props);
  const claims = ['email', 'id_token:rank', 'access_token:fleet', 'access_token:uip:cabin', 'access_token:dat:deck', 'id_token:sub', 'access_token:scope'];
  const { tokens } = await tenant.login(await tenant.registerClient(), { sub: 'tove', scope: 'openid email', consent: { claims, claims_data: { shard: 9 } } });
  assertMembers(decodeJwt(tokens.id_token), { sub: 'tove', rank: 'rank of tove', email: undefined, fleet: undefined });
  assertMembers(decodeJwt(tokens.access_token), { scope: 'openid email', fleet: 'fleet of tove', uip: { cabin: 'cabin of tove' }, dat: { deck: 'deck of tove' }, rank: undefined });
  assert.deepEqual((await tenant.userinfo(tokens.access_token)).body, { sub: 'tove', email: 'email of tove', cabin: 'cabin of tove' });
  assertMembers(source.asked.at(-1), { iss: tenant.issuer, sub: 'tove', claims: ['email'], claims_data: { shard: 9 }, claims_transport: 'userinfo' });
});

test('preset claims reach the ID token and UserInfo, and cannot replace a claim of the protocol', async () => {
  const preset_claims = { id_token: { station: { lat: 64.1 }, iss: 'https://other.example', sub: 'root' }, userinfo: { crews: ['red', 'blue'], sub: 'root' } };
  const { sub, tokens } = await stack.login(client, { consent: { preset_claims } });
  assertMembers(decodeJwt(tokens.id_token), { station: { lat: 64.1 }, iss: stack.issuer, sub, crews: undefined });
  assert.deepEqual((await stack.userinfo(tokens.access_token)).body, { sub, crews: ['red', 'blue'] });
});

test('long_lived false stores no consent, and gives a refresh token only on express request', async () => {
  const { sub, subSid, tokens } = await stack.login(client, { consent: { long_lived: false } });
  assert.equal(tokens.refresh_token, undefined);
  const again = await stack.login(client, { subSid, consent: { long_lived: false, refresh_token: { issue: true } } });
  assert.deepEqual(again.prompts.map(({ type }) => type), ['consent']);
  assert.equal((await stack.refresh(client, again.tokens.refresh_token)).status, 200);
  assertError(await recordOf(sub), 404, 'authz_not_found');
  assert.ok(!(await store.list('refresh-tokens')).includes(again.tokens.refresh_token));
});

test('refresh_token.issue false still gives an access token', async () => {
  const tokens = await tokensFor({ refresh_token: { issue: false } });
  assert.deepEqual([tokens.refresh_token, await store.alive(tokens)], [undefined, true]);
});

for (const [place, consentFor] of [['impersonated_sub', (sub) => ({ impersonated_sub: sub })], ['id_token.impersonated_sub', (sub) => ({ id_token: { impersonated_sub: sub } })]]) {
  test(`${place} issues every token for another user, and names the actor`, async () => {
    const customer = unique('customer');
    const { sub: agent, subSid, tokens } = await stack.login(client, { consent: consentFor(customer) });
    const expected = { sub: customer, act: { sub: agent } };
    const refreshed = (await stack.refresh(client, tokens.refresh_token)).body;
    for (const jwt of [tokens.id_token, tokens.access_token, refreshed.access_token]) assertMembers(decodeJwt(jwt), expected);
    assertMembers(await store.record({ ...expected, cid: client.client_id }), expected);
    assert.deepEqual([(await recordOf(customer)).status, (await recordOf(agent)).status], [404, 404]);

    const hinted = (prompt, sub_sid) => stack.startAuthz(requestOf(client, { id_token_hint: tokens.id_token, prompt }), { sub_sid });
    assertMembers(await hinted(), { type: 'auth', required_sub: agent, impersonated_sub: customer });
    assertMembers(await hinted('consent', subSid), { type: 'consent', impersonated_sub: customer });
  });
}

for (const encoding of ['SELF_CONTAINED', 'IDENTIFIER']) {
  test(`a ${encoding} access token ends with its lifetime, to the second`, async () => {
    const tokens = await tokensFor({ access_token: { encoding, lifetime: 77 }, id_token: { lifetime: 33 } });
    assert.deepEqual([tokens.expires_in, lifetimeOf(tokens.id_token), tokens.access_token.startsWith('eyJ')], [77, 33, encoding === 'SELF_CONTAINED']);
    const verdicts = async ({ access_token } = tokens) => [
      (await stack.userinfo(access_token)).status,
      (await stack.introspect(client, access_token)).body.active,
      (await store.inspect({ access_token })).status,
    ];
    stack.clock.advance(76);
    assert.deepEqual(await verdicts(), [200, true, 200]);
    stack.clock.advance(1);
    assert.deepEqual(await verdicts(), [401, false, 404]);
  });
}

test('a lifetime of zero means the default', async () => {
  const tokens = await tokensFor({ access_token: { lifetime: 0 }, id_token: { lifetime: 0 }, refresh_token: { lifetime: 0 } });
  assert.deepEqual([tokens.expires_in, lifetimeOf(tokens.id_token), tokens.refresh_token_expires_in], [600, 300, undefined]);
});

test('access_token.encrypt wraps the signed token in a dir JWE', async () => {
  const { sub, tokens } = await stack.login(client, { consent: { access_token: { encrypt: true } } });
  assert.equal(decodeProtectedHeader(tokens.access_token).alg, 'dir');
  const { plaintext } = await compactDecrypt(tokens.access_token, jweKey);
  assert.equal((await jwtVerify(plaintext, keys, { currentDate: new Date(stack.clock.now() * 1000) })).payload.sub, sub);
  assert.equal((await stack.userinfo(tokens.access_token)).body.sub, sub);
});

test('access_token.sub_type PAIRWISE gives each audience a steady subject of its own', async () => {
  const sub = unique();
  const shownTo = async (audience) => {
    const tokens = await tokensFor({ audience: [audience], access_token: { sub_type: 'PAIRWISE' } }, { sub, params: { prompt: 'consent' } });
    assert.equal((await store.inspect({ access_token: tokens.access_token })).body.local_sub, sub);
    assert.equal((await stack.userinfo(tokens.access_token)).body.sub, decodeJwt(tokens.id_token).sub);
    return decodeJwt(tokens.access_token).sub;
  };
  const [ledger, ledgerAgain, tides] = [await shownTo('ledger'), await shownTo('ledger'), await shownTo('tides')];
  assert.equal(ledger, ledgerAgain);
  assert.equal(new Set([ledger, tides, sub]).size, 3);
});

test('a pairwise client can read the local subject from none of its tokens', async () => {
  const pairwise = await stack.registerClient({ subject_type: 'pairwise' });
  const { sub, tokens, code } = await stack.login(pairwise, { consent: { impersonated_sub: 'hidden-customer' } });
  const answers = [(await stack.userinfo(tokens.access_token)).text, (await stack.introspect(pairwise, tokens.access_token)).text];
  const decoded = [code, tokens.access_token, tokens.id_token, tokens.refresh_token].flatMap((token) => token.split('.')).map((part) => Buffer.from(part, 'base64url').toString('latin1'));
  for (const text of [...answers, ...decoded]) assert.ok(!text.includes(sub) && !text.includes('hidden-customer'), text);
});

test('refresh_token.lifetime ends the token to the second, and rotation does not extend it', async () => {
  const tokens = await tokensFor({ refresh_token: { lifetime: 500, rotate: true } });
  assert.equal(tokens.refresh_token_expires_in, 500);
  stack.clock.advance(499);
  const { body } = await stack.refresh(client, tokens.refresh_token);
  assert.equal(body.refresh_token_expires_in, 1);
  stack.clock.advance(1);
  assertError(await stack.refresh(client, body.refresh_token), 400, 'invalid_grant');
});

test('refresh_token.max_idle starts again with each use', async () => {
  const { refresh_token } = await tokensFor({ refresh_token: { max_idle: 100 } });
  for (const [idle, status] of [[99, 200], [99, 200], [100, 400]]) {
    stack.clock.advance(idle);
    assert.equal((await stack.refresh(client, refresh_token)).status, status);
  }
});

test("refresh_token.rotate overrides the client's default either way", async () => {
  const app = await stack.registerClient({ token_endpoint_auth_method: 'none' });
  for (const [who, rotate, rotates] of [[client, undefined, false], [client, true, true], [app, undefined, true], [app, false, false]]) {
    const { refresh_token } = (await stack.login(who, { consent: { refresh_token: { rotate } } })).tokens;
    await stack.refresh(who, refresh_token);
    stack.clock.advance(6);
    assert.equal((await stack.refresh(who, refresh_token)).status, rotates ? 400 : 200);
  }
});

test('id_token.allow_refresh gives an ID token of the same login at each refresh', async () => {
  assert.equal((await stack.refresh(client, (await tokensFor({})).refresh_token)).body.id_token, undefined);
  const tokens = await tokensFor({ id_token: { allow_refresh: true } }, { auth: { acr: 'gold' } });
  stack.clock.advance(20);
  const { iss, sub, aud, auth_time, iat } = decodeJwt(tokens.id_token);
  assertMembers(decodeJwt((await stack.refresh(client, tokens.refresh_token)).body.id_token), { iss, sub, aud, auth_time, acr: 'gold', iat: iat + 20, nonce: undefined });
});

test('a login that skips consent keeps the token settings on record', async () => {
  const { subSid } = await stack.login(client, { consent: { audience: ['ledger'], data: { plan: 'b' }, access_token: { lifetime: 42 } } });
  const { prompts, tokens } = await stack.login(client, { subSid });
  assert.deepEqual([prompts, tokens.expires_in], [[], 42]);
  assertMembers(decodeJwt(tokens.access_token), { aud: 'ledger', dat: { plan: 'b' } });
});
