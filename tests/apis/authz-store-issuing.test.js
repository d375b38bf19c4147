// The four POSTs to /authorizations, and what each attribute does.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { decodeJwt, decodeProtectedHeader } from 'jose';

import {
  apiStack, assertError, assertMembers, AUTHORIZATIONS, authzStore, claimsSource, addTenant, pkce, REDIRECT_URI, requestOf, sessionStore, storedItems, unique, until,
} from './support/index.js';

const stack = await apiStack();
const store = authzStore(stack);
const client = await stack.registerClient();
const cid = client.client_id;

const longLived = (members) => ({ sub: unique(), cid, scp: ['openid', 'nets'], lng: true, irt: true, ...members });
const foreignToken = () => `${unique('old')}.${unique('server')}`;

test('a new authorisation gives a code as plain text, which is good once', async () => {
  const authorization = longLived({ rur: REDIRECT_URI, idt: 'ready.made.token', atl: 90 });
  const answer = await store.add(authorization, { return: 'anything else' });
  assert.match(answer.headers.get('content-type'), /^text\/plain/);
  const form = { code: answer.text, client_id: cid, redirect_uri: REDIRECT_URI };
  const { body } = await store.exchange(form);
  assertMembers(body, { token_type: 'Bearer', expires_in: 90, scope: 'openid nets', id_token: 'ready.made.token' });
  assertMembers(await store.record(authorization), { rft: body.refresh_token, rti: stack.clock.now(), rur: undefined, idt: undefined });
  assertError(await store.exchange(form), 400, 'invalid_grant');
  assert.equal(await store.alive(body), false);
});

test("the store's codes work at /token, and a login's codes work at the store", async () => {
  const code = await store.code(longLived({ rur: REDIRECT_URI }));
  assert.equal((await stack.redeem(client, { code, request: requestOf(client) })).body.scope, 'openid nets');
  const login = await stack.getCode(client);
  const { body } = await store.exchange({ code: login.code, client_id: cid, redirect_uri: REDIRECT_URI, code_verifier: login.verifier });
  assert.equal(decodeJwt(body.id_token).nonce, login.request.nonce);
});

test('a wrong client, redirect URI or verifier is invalid_grant and spends the code', async () => {
  const { verifier, challenge } = pkce();
  const right = { client_id: cid, redirect_uri: REDIRECT_URI, code_verifier: verifier };
  const bound = () => store.code(longLived({ rur: REDIRECT_URI, cch: challenge, ccm: 'S256' }));
  for (const wrong of [{ client_id: 'another' }, { redirect_uri: `${REDIRECT_URI}/` }, { redirect_uri: undefined }, { code_verifier: pkce().verifier }, { code_verifier: undefined }]) {
    const code = await bound();
    assertError(await store.exchange({ code, ...right, ...wrong }), 400, 'invalid_grant', Object.keys(wrong));
    assertError(await store.exchange({ code, ...right }), 400, 'invalid_grant', `the right request after a wrong ${Object.keys(wrong)}`);
  }
  assert.equal((await store.exchange({ code: await bound(), ...right })).status, 200);
});

test('a challenge with no method is plain, and a code with no rur needs no redirect URI', async () => {
  const { verifier } = pkce();
  assert.equal((await store.exchange({ code: await store.code(longLived({ cch: verifier })), client_id: cid, code_verifier: verifier })).status, 200);
});

test('a code lives for 300 seconds, to the second', async () => {
  const [early, late] = [await store.code(longLived()), await store.code(longLived())];
  stack.clock.advance(299);
  assert.equal((await store.exchange({ code: early, client_id: cid })).status, 200);
  stack.clock.advance(1);
  assert.equal((await store.inspect({ code: late })).status, 404);
  assertError(await store.exchange({ code: late, client_id: cid }), 400, 'invalid_grant');
});

test('with sub and cid alone an authorisation is transient, and its client need not be registered', async () => {
  const bare = { sub: unique(), cid: 'kept-elsewhere' };
  const tokens = await store.tokens(bare);
  assert.deepEqual(tokens, { access_token: tokens.access_token, token_type: 'Bearer', expires_in: 600 });
  assert.equal(await store.alive(tokens), true);
  assertError(await store.get({ subject: bare.sub, client_id: bare.cid }), 404, 'authz_not_found');
});

test('a record keeps every attribute, and ignores those that are read-only', async () => {
  const authorization = longLived({
    scs: ['oars'], act: { sub: 'agent' }, rtl: 9000, rtm: 800, rtr: true, atl: 70, ate: 'IDENTIFIER', atc: true, ats: 'PAIRWISE', iss: 'https://old.example',
    iat: 1_600_000_000, aud: ['ledger'], idr: true, clm: ['nickname'], cls: ['locale'], cll: ['fo'], cld: { shard: 1 }, uip: { crew: 'red' }, dat: { depth: 1.5 },
  });
  const { refresh_token } = await store.tokens({ ...authorization, rft: 'chosen-by-the-caller', uat: 5 });
  assert.deepEqual(await store.record(authorization), { ...authorization, rft: refresh_token, rti: stack.clock.now() });
  assertError(await store.refresh('chosen-by-the-caller'), 400, 'invalid_grant');
});

test('a second authorisation for the same subject and client replaces the record', async () => {
  const first = longLived({ dat: { old: true } });
  await store.tokens(first);
  await store.tokens(longLived({ sub: first.sub, scp: ['oars'] }));
  assertMembers(await store.record(first), { scp: ['oars'], dat: undefined, scs: undefined });
});

test('ate, atc and ats choose the form of the access token', async () => {
  const issued = async (members) => {
    const authorization = longLived({ aud: ['ledger'], ...members });
    const { access_token } = await store.tokens(authorization);
    const { body } = await store.inspect({ access_token });
    assertMembers({ ...body, sub: body.local_sub ?? body.sub }, { sub: authorization.sub, cid, scp: ['openid', 'nets'], aud: ['ledger'] });
    return [access_token, authorization.sub];
  };
  assert.doesNotMatch((await issued({ ate: 'IDENTIFIER' }))[0], /^eyJ/);
  assert.equal(decodeProtectedHeader((await issued({ atc: true }))[0]).alg, 'dir');
  const [pairwise, local] = await issued({ ats: 'PAIRWISE' });
  assert.notEqual(decodeJwt(pairwise).sub, local);
});

test('clm, cll, cld and uip decide what UserInfo says', async (t) => {
  const source = await claimsSource(t);
  const tenant = await addTenant(stack, source.props);
  const own = await tenant.registerClient();
  const tokens = await authzStore(tenant).tokens({ sub: 'eir', cid: own.client_id, scp: ['openid'], clm: ['nickname', 'crew'], cls: ['locale'], cll: ['fo'], cld: { shard: 1 }, uip: { crew: 'red' } });
  assertMembers((await tenant.userinfo(tokens.access_token)).body, { sub: 'eir', nickname: 'nickname of eir', crew: 'red', locale: undefined });
  assert.deepEqual(source.asked[0].claims_data, { shard: 1 });
  assert.ok(!source.asked[0].claims.includes('crew'));
  assert.match(JSON.stringify(source.asked[0]), /["#]fo"/);
});

test('scs and cls count as consent, and are not granted to a refresh', async () => {
  const authorization = longLived({ scs: ['email'], cls: ['email', 'email_verified'] });
  const { refresh_token } = await store.tokens(authorization);
  assert.equal((await store.refresh(refresh_token)).body.scope, 'openid nets');
  const { prompts, tokens } = await stack.login(client, { subSid: await sessionStore(stack).open({ sub: authorization.sub }), scope: 'openid email' });
  assert.deepEqual([prompts, tokens.scope], [[], 'openid email']);
});

test('idr gives an ID token at a refresh', async () => {
  const authorization = longLived({ idr: true });
  const { body } = await stack.refresh(client, (await store.tokens(authorization)).refresh_token);
  assertMembers(decodeJwt(body.id_token), { iss: stack.issuer, sub: authorization.sub, aud: cid });
});

test('the profile c2id-1.1 has its own claims, and inspection answers alike for both profiles', async () => {
  const authorization = longLived({ aud: ['ledger'], act: { sub: 'agent' }, clm: ['nickname'], cll: ['fo'], cld: { shard: 1 }, uip: { crew: 'red' }, dat: { n: 1 } });
  const { sub, scp, aud, act, clm, cll, cld, uip, dat } = authorization;
  const other = authzStore(await addTenant(stack, { 'authzStore.accessToken.codec.jwt.profile': 'c2id-1.1' }));
  const [standard, theirs] = [await store.tokens(authorization), await other.tokens(authorization)];
  assertMembers(decodeJwt(standard.access_token), { sub, client_id: cid, scope: 'openid nets', aud: 'ledger', act, dat, cid: undefined, scp: undefined });
  assertMembers(decodeJwt(theirs.access_token), { sub, cid, scp, aud, act, clm, cll, cld, uip, dat, client_id: undefined, scope: undefined });
  assert.equal(decodeProtectedHeader(theirs.access_token).typ, 'at+jwt');
  for (const [which, { access_token }] of [[store, standard], [other, theirs]]) {
    assertMembers((await which.inspect({ access_token })).body, { sub, cid, scp, aud, act, dat, exp: stack.clock.now() + 600 });
  }
});

test('a refresh gives a new access token, and the old one stays good', async () => {
  const tokens = await store.tokens(longLived({ atl: 50 }));
  const { body } = await store.refresh(tokens.refresh_token);
  assertMembers(body, { token_type: 'Bearer', expires_in: 50, refresh_token: tokens.refresh_token, scope: 'openid nets' });
  assert.notEqual(body.access_token, tokens.access_token);
  assert.deepEqual([await store.alive(tokens), await store.alive(body)], [true, true]);
});

test('rtl and rtm end a refresh token to the second', async () => {
  const [aging, idling] = [await store.tokens(longLived({ rtl: 150 })), await store.tokens(longLived({ rtm: 100 }))];
  const statusesAfter = async (seconds) => {
    stack.clock.advance(seconds);
    return [(await store.refresh(aging.refresh_token)).status, (await store.refresh(idling.refresh_token)).status];
  };
  assert.deepEqual([await statusesAfter(99), await statusesAfter(50), await statusesAfter(1), await statusesAfter(100)], [[200, 200], [200, 200], [400, 200], [400, 400]]);
});

test('rtr rotates the token; the old one works during the grace period, and later revokes its login', async () => {
  const authorization = longLived({ rtr: true });
  const { refresh_token } = await store.tokens(authorization);
  const rotated = (await store.refresh(refresh_token)).body;
  assert.notEqual(rotated.refresh_token, refresh_token);
  assert.equal((await store.record(authorization)).rft, rotated.refresh_token);
  stack.clock.advance(4);
  assert.equal(await store.alive((await store.refresh(refresh_token)).body), true);
  stack.clock.advance(2);
  assertError(await store.refresh(refresh_token), 400, 'invalid_grant');
  assert.equal(await store.alive(rotated), false);
});

test('an imported refresh token works at the store and at /token, for its own client alone', async () => {
  const record = longLived({ rft: foreignToken(), rti: 1_700_000_000, iat: 1_600_000_000, iss: 'https://old.example', atl: 45 });
  for (let round = 0; round < 2; round++) assert.equal((await store.import(record)).status, 204);
  assertMembers(await store.record(record), record);
  assertMembers((await store.inspect({ refresh_token: record.rft })).body, { sub: record.sub, cid });
  assertMembers((await store.refresh(record.rft)).body, { expires_in: 45, refresh_token: record.rft });
  assertMembers(decodeJwt((await stack.refresh(client, record.rft)).body.access_token), { sub: record.sub, iss: stack.issuer });
  assertError(await stack.refresh(await stack.registerClient(), record.rft), 400, 'invalid_grant');
  assert.equal((await store.list('refresh-tokens')).filter((token) => token === record.rft).length, 1);
});

test('an imported token keeps its remaining lifetime', async () => {
  const record = longLived({ rft: foreignToken(), rti: stack.clock.now() - 990, rtl: 1000 });
  await store.import(record);
  assert.equal((await stack.refresh(client, record.rft)).body.refresh_token_expires_in, 10);
  stack.clock.advance(10);
  assertError(await stack.refresh(client, record.rft), 400, 'invalid_grant');
});

test('a second imported token joins the first', async () => {
  const phone = longLived({ rft: foreignToken() });
  const laptop = { ...phone, rft: foreignToken(), scp: ['oars'] };
  await store.import(phone);
  await store.import(laptop);
  assert.deepEqual([(await store.refresh(phone.rft)).body.scope, (await store.refresh(laptop.rft)).body.scope], ['openid nets', 'oars']);
});

test('importing again brings back no token that was revoked or rotated', async () => {
  const [bySubject, byClient, rotating] = [{}, {}, { rtr: true }].map((members) => longLived({ rft: foreignToken(), ...members }));
  for (const record of [bySubject, byClient, rotating]) await store.import(record);
  await store.revoke({ subject: bySubject.sub });
  await stack.revoke(client, byClient.rft);
  const successor = (await store.refresh(rotating.rft)).body;
  stack.clock.advance(86_400);
  for (const record of [bySubject, byClient]) assertError(await store.import(record), 400, 'invalid_request');
  await store.import(rotating);
  assert.equal((await store.refresh(successor.refresh_token)).status, 200);
  for (const { rft } of [bySubject, byClient, rotating]) assertError(await store.refresh(rft), 400, 'invalid_grant');
});

test('a revoked token stays refused after the tidying and a new login, and the new consent stays as it is', async () => {
  const tenant = await addTenant(stack);
  const [own, record] = [authzStore(tenant), longLived({ rft: foreignToken() })];
  await own.import(record);
  await own.revoke({ subject: record.sub });
  await until('the grant is tidied away', async () => (await storedItems(stack, 'GrantsTable', tenant)).every((item) => !item.doc.S.includes(record.sub)));
  await own.tokens({ ...record, scp: ['oars'] });
  assertError(await own.import(record), 400, 'invalid_request');
  assert.deepEqual((await own.record(record)).scp, ['oars']);
});

test('an import keeps a token whatever irt says, and the consent of a token that is past its end', async () => {
  for (const irt of [undefined, false]) {
    const record = longLived({ rft: foreignToken(), irt });
    await store.import(record);
    assert.equal((await store.refresh(record.rft)).status, 200);
  }
  const expired = longLived({ rft: foreignToken(), rti: stack.clock.now() - 10, rtl: 10 });
  for (let round = 0; round < 2; round++) assert.equal((await store.import(expired)).status, 204);
  assertMembers(await store.record(expired), { scp: expired.scp, rft: undefined });
});

test('an import refuses a guessable token, a transient record, and a binding that it could not enforce', async () => {
  const sub = unique();
  for (const fault of [{ rft: 'seven77' }, { lng: false }, { cnf: { 'x5t#S256': 'a certificate' } }, { login: { auth_time: -1 } }, { idl: -1 }]) {
    const answer = await store.import(longLived({ sub, rft: foreignToken(), ...fault }));
    assertError(answer, 400, 'invalid_request', JSON.stringify(fault));
  }
  assert.deepEqual((await store.get({ subject: sub })).body, {});
});

test("an import cannot give one user's token to another", async () => {
  const record = longLived({ rft: foreignToken() });
  await store.import(record);
  assertError(await store.import({ ...record, sub: unique() }), 400, 'invalid_request');
  assert.equal(decodeJwt((await store.refresh(record.rft)).body.access_token).sub, record.sub);
});

test('a faulty authorisation is 400 from every POST, names its member and stores nothing', async () => {
  const sub = unique();
  for (const fault of [{ sub: undefined }, { cid: undefined }, { sub: 'x'.repeat(256) }, { scp: 'openid' }, { lng: 'yes' }, { ate: 'MORSE' }, { atl: 1.5 }, { act: 'agent' }, { dat: [] }]) {
    for (const query of [undefined, { return: 'tokens' }, { import: true }]) {
      const answer = await store.add(longLived({ sub, ...fault }), query);
      assertError(answer, 400, 'invalid_request', JSON.stringify(fault));
      assert.match(answer.body.error_description, new RegExp(Object.keys(fault)[0]));
    }
  }
  assertError(await store.add(longLived({ sub, cch: pkce().challenge, ccm: 'S1' })), 400, 'invalid_request');
  assert.deepEqual((await store.get({ subject: sub })).body, {});
});

test('a form must hold a code with its client, or a refresh token', async () => {
  for (const form of [{}, { code: await store.code(longLived()) }, { client_id: cid }]) assertError(await store.exchange(form), 400, 'invalid_request');
  const tokens = await store.tokens(longLived());
  for (const form of [{ code: 'guess', client_id: cid }, { code: tokens.refresh_token, client_id: cid }, { refresh_token: 'guess' }, { refresh_token: tokens.access_token }]) {
    assertError(await store.exchange(form), 400, 'invalid_grant');
  }
  assertError(await stack.api('POST', AUTHORIZATIONS, { body: 'sub=x', headers: { 'content-type': 'text/plain' } }), 400, 'invalid_request');
});
