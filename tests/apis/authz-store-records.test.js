// Reading, listing, changing and inspecting authorisations.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { decodeJwt } from 'jose';

import { apiStack, assertError, assertMembers, assertSameSet, authzStore, addTenant, pkce, REDIRECT_URI, requestOf, STORE, unique } from './support/index.js';

const stack = await apiStack();
const store = authzStore(stack);
const client = await stack.registerClient();
const cid = client.client_id;

const longLived = (members) => ({ sub: unique(), cid, scp: ['nets'], lng: true, irt: true, ...members });
const label = ({ sub, cid, act }) => [sub, cid, act?.sub].filter(Boolean).join('/');

const harbour = authzStore(await addTenant(stack));
const issued = [];
for (const parties of ['ylva/maps', 'ylva/mail', 'oskar/maps', 'oskar/mail/agent', 'runa/maps/agent', 'runa/post/robot']) {
  const [sub, cid, actor] = parties.split('/');
  issued.push(await harbour.tokens(longLived({ sub, cid, act: actor && { sub: actor } })));
}
await harbour.tokens({ sub: 'passer-by', cid: 'kiosk', irt: true, act: { sub: 'clerk' } });

test('GET with no parameters is an array of all long-lived authorisations', async () => {
  assertSameSet((await harbour.get()).body.map(label), ['ylva/maps', 'ylva/mail', 'oskar/maps', 'oskar/mail/agent', 'runa/maps/agent', 'runa/post/robot']);
});

test('GET by subject is keyed by client, and GET by client is keyed by subject', async () => {
  const labels = async (query) => Object.fromEntries(Object.entries((await harbour.get(query)).body).map(([key, record]) => [key, label(record)]));
  assert.deepEqual(await labels({ subject: 'ylva' }), { maps: 'ylva/maps', mail: 'ylva/mail' });
  assert.deepEqual(await labels({ client_id: 'maps' }), { ylva: 'ylva/maps', oskar: 'oskar/maps', 'runa agent': 'runa/maps/agent' });
  for (const query of [{ subject: 'passer-by' }, { client_id: 'kiosk' }]) assert.deepEqual((await harbour.get(query)).body, {});
});

test('GET by actor is an array, which a subject or a client narrows', async () => {
  const labels = async (query) => Object.values((await harbour.get({ actor: 'agent', ...query })).body).map(label);
  assertSameSet((await harbour.get({ actor: 'agent' })).body.map(label), ['oskar/mail/agent', 'runa/maps/agent']);
  assert.deepEqual([await labels({ subject: 'runa' }), await labels({ client_id: 'mail' })], [['runa/maps/agent'], ['oskar/mail/agent']]);
  assert.deepEqual((await harbour.get({ actor: 'clerk' })).body, []);
});

test('GET by subject and client, with or without an actor, is that one record or 404', async () => {
  assert.equal(label((await harbour.get({ subject: 'oskar', client_id: 'maps' })).body), 'oskar/maps');
  assert.equal(label((await harbour.get({ subject: 'oskar', client_id: 'mail', actor: 'agent' })).body), 'oskar/mail/agent');
  for (const query of [{ client_id: 'mail' }, { client_id: 'maps', actor: 'agent' }, { client_id: 'post' }]) {
    assertError(await harbour.get({ subject: 'oskar', ...query }), 404, 'authz_not_found');
  }
  assertError(await harbour.get({ subject: 'x'.repeat(256) }), 400, 'invalid_request');
});

test('a keyed listing loses no record when a user and an actor both have one for a client', async () => {
  const own = longLived({ cid: unique('client') });
  for (const act of [undefined, { sub: 'agent' }, { sub: 'robot' }]) await store.tokens({ ...own, act });
  for (const [query, key] of [[{ subject: own.sub }, own.cid], [{ client_id: own.cid }, own.sub]]) {
    const { body } = await store.get(query);
    assert.equal(body[key].act, undefined);
    assertSameSet(Object.values(body).map((record) => record.act?.sub ?? 'none'), ['none', 'agent', 'robot']);
  }
});

test('subjects, actors and clients list those of long-lived authorisations, once each on request', async () => {
  for (const [name, all] of [['subjects', ['ylva', 'oskar', 'runa']], ['actors', ['agent', 'robot']], ['clients', ['maps', 'mail', 'post']]]) {
    assertSameSet(new Set(await harbour.list(name)), all);
    assertSameSet(await harbour.list(name, { no_duplicates: true }), all);
  }
});

test('refresh-tokens lists those of long-lived authorisations', async () => {
  assertSameSet(await harbour.list('refresh-tokens'), issued.map((tokens) => tokens.refresh_token));
});

test('the listings leave out what is used, revoked or expired', async () => {
  const own = authzStore(await addTenant(stack));
  for (const name of ['subjects', 'actors', 'clients', 'authorization-codes', 'refresh-tokens']) assert.deepEqual(await own.list(name), []);
  const [used, , waiting] = [await own.code(longLived({ rtl: 300 })), await own.code(longLived({ sub: 'gone' })), await own.code(longLived())];
  const { body } = await own.exchange({ code: used, client_id: cid });
  await own.revoke({ subject: 'gone' });
  assert.deepEqual([await own.list('authorization-codes'), await own.list('refresh-tokens')], [[waiting], [body.refresh_token]]);
  assert.ok(!(await own.list('subjects')).includes('gone'));
  stack.clock.advance(300);
  assert.deepEqual([await own.list('authorization-codes'), await own.list('refresh-tokens')], [[], []]);
});

test('a subject is any Unicode text of up to 255 characters', async () => {
  for (const sub of ['Żółć 日本', 'a#b|c~d/e', ' padded ', 'x&y=%41+z', '__proto__', 'line\nbreak\u0000', '🛶'.repeat(255)]) {
    const tokens = await store.tokens(longLived({ sub, cid: 'unicode' }));
    assert.deepEqual([decodeJwt(tokens.access_token).sub, (await store.record({ sub, cid: 'unicode' })).sub], [sub, sub]);
    assert.ok(Object.hasOwn((await store.get({ client_id: 'unicode' })).body, sub));
    await store.revoke({ subject: sub });
    assert.equal(await store.alive(tokens), false);
  }
});

test('a later login never ends or changes what an earlier refresh token yields', async () => {
  const phone = await stack.login(client, { scope: 'openid boats', consent: { data: { device: 'phone' }, access_token: { lifetime: 111 } } });
  stack.clock.advance(1);
  const later = (scope, consent) => stack.login(client, { sub: phone.sub, scope, params: { prompt: 'consent' }, consent });
  const laptop = await later('openid oars', { data: { device: 'laptop' }, access_token: { lifetime: 222 } });
  assertMembers(await store.record({ sub: phone.sub, cid }), { scp: ['openid', 'oars'], scs: ['boats'], rft: laptop.tokens.refresh_token, uat: stack.clock.now() });
  await later('openid boats', { scope: ['openid'], refresh_token: { issue: false } });
  await later('openid', { long_lived: false });
  for (const [{ tokens }, scope, expires_in, device] of [[phone, 'openid boats', 111, 'phone'], [laptop, 'openid oars', 222, 'laptop']]) {
    const { body } = await stack.refresh(client, tokens.refresh_token);
    assert.deepEqual([body.scope, body.expires_in, decodeJwt(body.access_token).dat], [scope, expires_in, { device }]);
  }
});

test('a PUT changes every device at its next refresh, and no token already issued', async () => {
  const phone = await stack.login(client, { scope: 'openid boats' });
  const laptop = await stack.login(client, { sub: phone.sub, scope: 'openid oars' });
  const before = await store.record({ sub: phone.sub, cid });
  stack.clock.advance(5);
  const changes = { scp: ['openid', 'sails'], clm: ['nickname'], atl: 55, ate: 'IDENTIFIER', aud: ['ledger'] };
  assert.equal((await store.put({ ...before, ...changes, rft: 'has-no-effect' })).status, 204);
  assertMembers(await store.record(before), { ...changes, rft: before.rft, iat: before.iat, uat: stack.clock.now() });
  await stack.login(client, { sub: phone.sub, scope: 'openid later' });
  for (const { tokens } of [phone, laptop]) {
    const { body } = await stack.refresh(client, tokens.refresh_token);
    assert.deepEqual([body.scope, body.expires_in, body.access_token.startsWith('eyJ')], ['openid sails', 55, false]);
    assertMembers((await store.inspect({ access_token: body.access_token })).body, { clm: ['nickname'], aud: ['ledger'] });
  }
  assert.deepEqual((await store.inspect({ access_token: phone.tokens.access_token })).body.scp, ['openid', 'boats']);
});

test('scope that a PUT takes away must be consented again', async () => {
  const { sub, subSid } = await stack.login(client, { scope: 'openid boats' });
  await store.put({ sub, cid, scp: ['openid'], lng: true, irt: true });
  assert.deepEqual((await stack.startAuthz(requestOf(client, { scope: 'openid boats' }), { sub_sid: subSid })).scope.new, ['boats']);
});

test('a PUT that turns irt off ends the refresh tokens for good', async () => {
  const record = longLived();
  const { refresh_token } = await store.tokens(record);
  await store.put({ ...record, irt: false });
  assertMembers(await store.record(record), { irt: false, rft: undefined });
  assertError(await store.refresh(refresh_token), 400, 'invalid_grant');
  await store.put(record);
  assertError(await store.refresh(refresh_token), 400, 'invalid_grant');
  assert.equal((await store.refresh((await store.tokens(record)).refresh_token)).status, 200);
});

test("a PUT with an actor changes that actor's record alone", async () => {
  const own = longLived();
  const delegated = { ...own, act: { sub: 'agent' } };
  for (const record of [own, delegated]) await store.tokens(record);
  await store.put({ ...delegated, scp: ['oars'] });
  assert.deepEqual([(await store.record(own)).scp, (await store.record(delegated)).scp], [['nets'], ['oars']]);
});

test('a PUT makes no record, revives none, and changes nothing when it is faulty', async () => {
  const record = longLived();
  assertError(await store.put(record), 404, 'authz_not_found');
  await store.tokens(record);
  for (const fault of [{ cid: undefined }, { atl: 'long' }, { lng: false }, { scp: ['two words'] }]) assertError(await store.put({ ...record, ...fault }), 400, 'invalid_request');
  assertMembers(await store.record(record), { scp: ['nets'], uat: undefined });
  await store.revoke({ subject: record.sub });
  assertError(await store.put(record), 404, 'authz_not_found');
});

test('inspecting a code shows what it is bound to, and does not spend it', async () => {
  const { verifier, challenge } = pkce();
  const authorization = longLived({ rur: REDIRECT_URI, cch: challenge, ccm: 'S256', idt: 'ready.made.token' });
  const code = await store.code(authorization);
  assertMembers((await store.inspect({ code })).body, authorization);
  const { body } = await store.exchange({ code, client_id: cid, redirect_uri: REDIRECT_URI, code_verifier: verifier });
  assertMembers((await store.inspect({ refresh_token: body.refresh_token })).body, { ...longLived({ sub: authorization.sub }), rft: body.refresh_token, cch: undefined, rur: undefined });
  assert.equal((await store.inspect({ code })).status, 404);
});

test('inspection is 404 for a value that is unknown or of another kind, and 400 unless there is exactly one', async () => {
  const tokens = await store.tokens(longLived());
  const values = { code: await store.code(longLived()), access_token: tokens.access_token, refresh_token: tokens.refresh_token };
  for (const kind of Object.keys(values)) {
    for (const value of ['guess', ...Object.values(values).filter((other) => other !== values[kind])]) assertError(await store.inspect({ [kind]: value }), 404, `invalid_${kind}`);
  }
  for (const form of [{}, values, { ...values, code: undefined }]) assertError(await store.inspect(form), 400, 'invalid_request');
});

test('revoke=true makes an identifier token good for one of many inspections, and leaves a JWT alone', async () => {
  const statuses = async ({ access_token }) => (await Promise.all(Array.from({ length: 8 }, () => store.inspect({ access_token }, { revoke: true })))).map(({ status }) => status);
  const single = await store.tokens(longLived({ ate: 'IDENTIFIER' }));
  assertSameSet(await statuses(single), [200, ...Array(7).fill(404)]);
  assert.equal((await store.refresh(single.refresh_token)).status, 200);
  assert.deepEqual(await statuses(await store.tokens(longLived())), Array(8).fill(200));
});

test('direct inspection needs its setting, and opens access tokens alone', async () => {
  const tenant = await addTenant(stack, { 'authzStore.accessToken.allowDirectInspection': 'true' });
  const directly = (provider, form) => provider.call('POST', `${STORE}/inspection`, { form });
  assertError(await directly(stack, { access_token: (await store.tokens(longLived())).access_token }), 401, 'missing_token');
  const { access_token, refresh_token } = await authzStore(tenant).tokens(longLived({ ate: 'IDENTIFIER', ats: 'PAIRWISE', aud: ['ledger'], sub: 'local-name' }));
  const answer = await directly(tenant, { access_token });
  assertMembers(answer.body, { cid, scp: ['nets'], rft: undefined });
  assert.doesNotMatch(answer.text, /local-name/);
  assertError(await directly(tenant, { access_token: 'guess' }), 404, 'invalid_access_token');
  for (const form of [{ refresh_token }, { code: await authzStore(tenant).code(longLived()) }]) assertError(await directly(tenant, form), 401, 'missing_token');
});
