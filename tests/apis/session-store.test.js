// The resources of the session store.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { test } from 'node:test';

import { decodeJwt } from 'jose';

import { apiStack, assertError, assertMembers, assertSameSet, addTenant, requestOf, SESSION_STORE, sessionStore, unique } from './support/index.js';

const stack = await apiStack();
const sessions = sessionStore(stack);
const client = await stack.registerClient();

const minutes = (body) => ({ body, headers: { 'content-type': 'text/plain' } });
const newKey = () => randomBytes(16).toString('base64url');

test('a session with only a subject gets the present time and the default lifetimes', async () => {
  const now = stack.clock.now();
  const sid = await sessions.open({ sub: 'Åse 海' });
  assert.deepEqual(await sessions.read(sid), { sub: 'Åse 海', auth_time: now, creation_time: now, max_life: 259_200, auth_life: 43_200, max_idle: 14_400 });
});

test('a session keeps every member, and serves single sign-on', async () => {
  const now = stack.clock.now();
  const session = {
    sub: unique(), auth_time: now - 7, creation_time: now - 9, max_life: 90, auth_life: 60, max_idle: 30, acr: 'gold', amr: ['face'],
    rps: ['mail', 'maps'], claims: { watch: 'dog' }, data: { nested: [{ empty: '', nothing: null, fraction: 0.1 }] },
  };
  const subSid = await sessions.open(session);
  assert.deepEqual(await sessions.read(subSid), session);
  const { tokens } = await stack.login(client, { subSid });
  assertMembers(decodeJwt(tokens.id_token), { sub: session.sub, auth_time: now - 7, acr: 'gold', amr: ['face'], watch: 'dog' });
});

test('a faulty session is 400 and is not stored', async () => {
  const sub = unique();
  for (const json of [{}, [], { sub: '' }, { sub: 7 }, { sub: 'x'.repeat(256) }, { sub, max_life: 'long' }, { sub, amr: 'pwd' }, { sub, data: 'text' }, { sub, auth_time: 2 ** 62 }]) {
    assertError(await sessions.add(json), 400, 'invalid_request', JSON.stringify(json));
  }
  assert.equal(await sessions.count('sessions', { subject: sub }), 0);
});

test('SID-Key chooses the key, which is no session ID by itself and can be taken once', async () => {
  const key = newKey();
  const sid = await sessions.open({ sub: 'first' }, { 'sid-key': key });
  assert.ok(sid.startsWith(`${key}.`));
  assertError(await sessions.add({ sub: 'second' }, { 'sid-key': key }), 409, 'session_id_collision');
  assert.equal((await sessions.read(sid)).sub, 'first');
  for (const forged of [key, `${key}.${newKey()}`]) assert.equal(await sessions.alive(forged), false);
  assertError(await sessions.add({ sub: 'third' }, { 'sid-key': 'with.dot' }), 400, 'invalid_request');
});

test("Legacy-SID keeps another server's session ID working, where the setting allows it", async () => {
  const tenant = await addTenant(stack, { 'sessionStore.acceptLegacySIDs': 'true' });
  const [own, app] = [sessionStore(tenant), await tenant.registerClient()];
  for (const legacy of [randomBytes(32).toString('base64url'), `${newKey()}.${newKey()}`]) {
    const [sub, headers] = [unique(), { 'legacy-sid': legacy }];
    assertError(await sessions.add({ sub }, headers), 400, 'invalid_request');
    assert.equal(await own.open({ sub }, headers), legacy);
    assertError(await own.add({ sub }, headers), 409, 'session_id_collision');
    assert.deepEqual(Object.keys(await own.list({ subject: sub })), [legacy]);
    assertMembers((await tenant.startAuthz(requestOf(app), { sub_sid: legacy })).sub_session, { sid: legacy, sub });
    await own.on(legacy, 'DELETE');
    assert.equal(await own.alive(legacy), false);
  }
});

test('the listings and counts show all sessions, or those of one subject', async () => {
  const tenant = await addTenant(stack);
  const own = sessionStore(tenant);
  const subjects = async () => (await tenant.api('GET', `${SESSION_STORE}/subjects`)).body;
  assert.deepEqual([await own.list(), await subjects(), await own.count('sessions'), await own.count('subjects')], [{}, [], 0, 0]);
  const sids = [await own.open({ sub: 'liv & co' }), await own.open({ sub: 'liv & co' }), await own.open({ sub: 'geir' })];
  assert.deepEqual(await own.list(), Object.fromEntries(await Promise.all(sids.map(async (sid) => [sid, await own.read(sid)]))));
  assertSameSet(Object.keys(await own.list({ subject: 'liv & co' })), sids.slice(0, 2));
  assertSameSet(await subjects(), ['liv & co', 'geir']);
  assert.deepEqual([await own.count('sessions'), await own.count('sessions', { subject: 'liv & co' }), await own.count('subjects')], [3, 2, 2]);
  assert.equal((await own.on(sids[2], 'GET', '', { query: { subject: 'liv & co' } })).body.sub, 'geir');
  await own.on(sids[2], 'DELETE');
  assert.deepEqual([await subjects(), await own.count('sessions'), await own.count('subjects')], [['liv & co'], 2, 1]);
});

test('DELETE ends and returns one session, those of a subject, or all', async () => {
  const own = sessionStore(await addTenant(stack));
  const sids = [];
  for (const sub of ['liv', 'liv', 'liv', 'geir', 'unn']) sids.push(await own.open({ sub }));
  const before = await own.list();
  const only = (...indexes) => Object.fromEntries(indexes.map((index) => [sids[index], before[sids[index]]]));
  assert.deepEqual((await own.on(sids[0], 'DELETE')).body, before[sids[0]]);
  assert.deepEqual((await own.remove({ subject: 'liv' })).body, only(1, 2));
  assert.deepEqual((await own.remove({ subject: 'liv' })).body, {});
  assert.deepEqual((await own.remove({ all: true })).body, only(3, 4));
  for (const sid of sids) assert.equal(await own.alive(sid), false);
});

test('a quiet deletion of all is 204 and takes effect at once, and a later session lives', async () => {
  const own = sessionStore(await addTenant(stack));
  const old = await Promise.all(Array.from({ length: 5 }, () => own.open({ sub: 'liv' })));
  assert.equal((await own.remove({ all: true, quiet: true })).status, 204);
  const later = await own.open({ sub: 'liv' });
  for (const sid of old) assert.equal(await own.alive(sid), false);
  assert.deepEqual(Object.keys(await own.list()), [later]);
});

test('a DELETE that selects nothing is 400 and ends nothing', async () => {
  const sid = await sessions.open({ sub: unique() });
  for (const query of [{}, { all: false }, { quiet: true }, { subject: '' }, { all: 'perhaps' }, { subject: '', all: true }]) assertError(await sessions.remove(query), 400, 'invalid_request', JSON.stringify(query));
  assert.equal(await sessions.alive(sid), true);
});

test('subject-auth records a new authentication of the same subject', async () => {
  const sub = unique();
  const sid = await sessions.open({ sub, acr: 'bronze', amr: ['pwd'], data: { kept: 1 } });
  const created = stack.clock.now();
  stack.clock.advance(100);
  const authenticate = (json) => sessions.on(sid, 'PUT', '/subject-auth', { json });
  assert.equal((await authenticate({ sub, acr: 'gold', amr: ['hwk'], auth_time: created + 90 })).status, 204);
  assertError(await authenticate({ sub: 'someone else' }), 400, 'invalid_request');
  assertMembers(await sessions.read(sid), { sub, acr: 'gold', amr: ['hwk'], auth_time: created + 90, creation_time: created, data: { kept: 1 } });
  await authenticate({ sub });
  assertMembers(await sessions.read(sid), { acr: undefined, amr: undefined, auth_time: created + 100 });
});

test('subject-auth-life sets when the user must authenticate again: -1 is never and 0 the default', async () => {
  const sid = await sessions.open({ sub: unique(), auth_time: stack.clock.now() - 600 });
  for (const [body, auth_life, next] of [['10', 10, 'auth'], ['11\n', 11, 'consent'], ['-1', -1, 'consent'], ['0', 43_200, 'consent']]) {
    assert.equal((await sessions.on(sid, 'PUT', '/subject-auth-life', minutes(body))).status, 204);
    assert.deepEqual([(await sessions.read(sid)).auth_life, (await stack.startAuthz(requestOf(client), { sub_sid: sid })).type], [auth_life, next]);
  }
  for (const body of ['', 'soon', '1.5', '9'.repeat(30)]) assertError(await sessions.on(sid, 'PUT', '/subject-auth-life', minutes(body)), 400, 'invalid_request');
});

for (const [member, other] of [['claims', 'data'], ['data', 'claims']]) {
  test(`a session's ${member} can be replaced and deleted`, async () => {
    const sid = await sessions.open({ sub: unique(), [member]: { old: 1 }, [other]: { kept: 1 } });
    assert.equal((await sessions.on(sid, 'PUT', `/${member}`, { json: { fresh: [2] } })).status, 204);
    assertError(await sessions.on(sid, 'PUT', `/${member}`, { json: 'text' }), 400, 'invalid_request');
    assertMembers(await sessions.read(sid), { [member]: { fresh: [2] }, [other]: { kept: 1 } });
    assert.equal((await sessions.on(sid, 'DELETE', `/${member}`)).status, 204);
    assertMembers(await sessions.read(sid), { [member]: undefined, [other]: { kept: 1 } });
  });
}

test('parallel changes to different members of a session all last', async () => {
  const sub = unique();
  const sid = await sessions.open({ sub });
  const changes = [['/data', { json: { a: 1 } }], ['/claims', { json: { b: 2 } }], ['/subject-auth', { json: { sub, acr: 'gold' } }], ['/subject-auth-life', minutes('5')]];
  await Promise.all(changes.map(([resource, options]) => sessions.on(sid, 'PUT', resource, options)));
  assertMembers(await sessions.read(sid), { data: { a: 1 }, claims: { b: 2 }, acr: 'gold', auth_life: 5 });
});

test('session claims feed ID tokens as far as the setting says, and replace no claim of the protocol', async () => {
  for (const [setting, watch, rank] of [['*', 'dog', 3], ['rank', undefined, 3], ['none', undefined, undefined]]) {
    const tenant = await addTenant(stack, { 'op.idToken.includeSubjectSessionClaims': setting });
    const subSid = await sessionStore(tenant).open({ sub: 'liv' });
    await sessionStore(tenant).on(subSid, 'PUT', '/claims', { json: { watch: 'dog', rank: 3, sub: 'root', acr: 'gold' } });
    const { tokens } = await tenant.login(await tenant.registerClient(), { subSid });
    assertMembers(decodeJwt(tokens.id_token), { watch, rank, sub: 'liv', acr: undefined });
  }
});

test('rps lists each client that got an ID token once, and no plain OAuth client', async () => {
  const [second, plain] = [await stack.registerClient(), await stack.registerClient()];
  const { subSid } = await stack.login(client);
  await Promise.all([stack.login(second, { subSid }), stack.login(client, { subSid }), stack.login(plain, { subSid, scope: 'boats' })]);
  assertSameSet((await sessions.read(subSid)).rps, [client.client_id, second.client_id]);
});

test('every call on one session is 404 once it is gone, and 400 without a SID', async () => {
  const sid = await sessions.open({ sub: 'gone' });
  await sessions.on(sid, 'DELETE');
  const json = { json: { sub: 'gone' } };
  const calls = [['GET', ''], ['DELETE', ''], ['PUT', '/subject-auth', json], ['PUT', '/subject-auth-life', minutes('5')], ['PUT', '/claims', json], ['DELETE', '/claims'], ['PUT', '/data', json], ['DELETE', '/data']];
  for (const call of calls) {
    for (const unknown of [sid, 'guess']) assertError(await sessions.on(unknown, ...call), 404, 'invalid_session_id', call.join(' '));
    if (call[1]) assertError(await sessions.on(undefined, ...call), 400, 'invalid_request', call.join(' '));
  }
  assert.equal(await sessions.count('sessions', { subject: 'gone' }), 0);
});

test('an empty SID header does not list every session', async () => {
  assert.ok([400, 404].includes((await sessions.on('', 'GET')).status));
});
