// How sessions end: by time, by quota and by deletion; and how they are purged.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import {
  apiStack, assertError, assertSameSet, addTenant, requestOf, SESSION_STORE, sessionStore, storedItems, unique, until, V3,
} from './support/index.js';

const stack = await apiStack();
const sessions = sessionStore(stack);
const client = await stack.registerClient();

const liveSessionsOf = async (subject, store = sessions) => Object.keys(await store.list({ subject }));

test('max_life ends a session to the second, however much it is used', async () => {
  const tenant = await addTenant(stack);
  const own = sessionStore(tenant);
  const sid = await own.open({ sub: 'liv', max_life: 3, creation_time: stack.clock.now() - 60 });
  stack.clock.advance(119);
  assert.equal(await own.alive(sid), true);
  stack.clock.advance(1);
  assert.equal(await own.alive(sid), false);
  assertError(await own.on(sid, 'PUT', '/data', { json: {} }), 404, 'invalid_session_id');
  const subjects = (await tenant.api('GET', `${SESSION_STORE}/subjects`)).body;
  assert.deepEqual([await own.list(), await own.list({ subject: 'liv' }), subjects, await own.count('sessions'), await own.count('subjects')], [{}, {}, [], 0, 0]);
});

const uses = {
  GET: (sid) => sessions.read(sid),
  'PUT subject-auth': (sid, sub) => sessions.on(sid, 'PUT', '/subject-auth', { json: { sub } }),
  'PUT subject-auth-life': (sid) => sessions.on(sid, 'PUT', '/subject-auth-life', { body: '90', headers: { 'content-type': 'text/plain' } }),
  'PUT claims': (sid) => sessions.on(sid, 'PUT', '/claims', { json: {} }),
  'DELETE claims': (sid) => sessions.on(sid, 'DELETE', '/claims'),
  'PUT data': (sid) => sessions.on(sid, 'PUT', '/data', { json: {} }),
  'DELETE data': (sid) => sessions.on(sid, 'DELETE', '/data'),
  'an authorisation request': (sid) => stack.startAuthz(requestOf(client), { sub_sid: sid }),
};
for (const [name, use] of Object.entries(uses)) {
  test(`${name} starts the idle time again, and a listing does not`, async () => {
    const sub = unique();
    const sid = await sessions.open({ sub, max_idle: 2 });
    stack.clock.advance(100);
    await use(sid, sub);
    stack.clock.advance(119);
    assert.deepEqual(await liveSessionsOf(sub), [sid]);
    stack.clock.advance(1);
    assert.equal(await sessions.alive(sid), false);
  });
}

test('negative lifetimes are unlimited', async () => {
  const sid = await sessions.open({ sub: unique(), max_life: -1, max_idle: -1, auth_life: -5 });
  stack.clock.advance(3 * 366 * 86_400);
  assert.equal((await stack.startAuthz(requestOf(client), { sub_sid: sid })).type, 'consent');
});

test('a sixth session closes the oldest', async () => {
  const [sub, sids] = [unique(), []];
  for (let count = 0; count < 6; count++) {
    stack.clock.advance(1);
    sids.push(await sessions.open({ sub }));
  }
  assertSameSet(await liveSessionsOf(sub), sids.slice(1));
  assert.equal(await sessions.alive(sids[0]), false);
});

test('under DENY_LOGIN the quota refuses a session, counting parallel ones and none that ended', async () => {
  const tenant = await addTenant(stack, { 'sessionStore.quotaPerSubject': '2', 'sessionStore.onQuotaExhaustion': 'DENY_LOGIN' });
  const own = sessionStore(tenant);
  const answers = await Promise.all(Array.from({ length: 6 }, () => own.add({ sub: 'liv', max_life: 1 })));
  assertSameSet(answers.map(({ status, body }) => body?.error ?? status), [201, 201, ...Array(4).fill('exhausted_session_quota')]);
  const prompt = await tenant.startAuthz(requestOf(await tenant.registerClient()));
  assertError(await tenant.api('PUT', `${V3}/${prompt.sid}`, { json: { sub: 'liv' } }), 409, 'exhausted_session_quota');
  await own.on((await liveSessionsOf('liv', own))[0], 'DELETE');
  await own.open({ sub: 'liv' });
  assertError(await own.add({ sub: 'liv' }), 409, 'exhausted_session_quota');
  stack.clock.advance(60);
  await own.open({ sub: 'liv' });
});

test('parallel logins leave exactly the quota alive', async () => {
  const sub = unique();
  const sids = await Promise.all(Array.from({ length: 9 }, () => sessions.open({ sub })));
  const alive = await Promise.all(sids.map(sessions.alive));
  assertSameSet(await liveSessionsOf(sub), sids.filter((_, index) => alive[index]));
  assert.equal(alive.filter(Boolean).length, 5);
});

test('no change that races with a deletion brings the session back', async () => {
  for (const remove of [(sid) => sessions.on(sid, 'DELETE'), (_, subject) => sessions.remove({ subject })]) {
    const sub = unique();
    const sid = await sessions.open({ sub });
    stack.clock.advance(1);
    const changes = () => Object.entries(uses).filter(([name]) => name !== 'GET').map(([, use]) => use(sid, sub));
    await Promise.all([...changes(), remove(sid, sub), ...changes()]);
    assert.deepEqual([await sessions.alive(sid), await liveSessionsOf(sub)], [false, []]);
  }
});

/** A tenant with a live session and an expired one, and a way to see which of them the table still mentions. */
async function tenantToPurge() {
  const tenant = await addTenant(stack);
  const own = sessionStore(tenant);
  const [live, expired] = [await own.open({ sub: 'stays' }), await own.open({ sub: 'leaves', max_life: 1 })];
  stack.clock.advance(60);
  const mentions = async (sid) => (await storedItems(stack, 'SessionsTable', tenant)).filter((item) => JSON.stringify(item).includes(sid.split('.')[0])).length;
  return { own, live, expired, mentions };
}

test('a purge with no body deletes expired sessions before it answers', async () => {
  const { own, live, expired, mentions } = await tenantToPurge();
  const before = await mentions(live);
  assert.equal((await own.purge()).status, 204);
  assert.ok((await mentions(expired)) < before);
  assert.deepEqual([await own.alive(live), await mentions(live)], [true, before]);
});

test('sessions=false spares expired sessions', async () => {
  // The engine's own sweep, every five seconds, can take the session first. A purge that took it would do so each time.
  await until('an expired session has outlived a purge', async () => {
    const { own, live, expired, mentions } = await tenantToPurge();
    assert.equal((await own.purge({ sessions: false })).status, 204);
    return (await mentions(expired)) === (await mentions(live));
  }, { timeout: 15_000 });
});

for (const [form, query] of [[{ index: true }], [{ orphaned_index_keys: true }], [{ index: true, async: true }], [{ index: true }, { async: true }]]) {
  test(`a purge with ${JSON.stringify({ form, query })} leaves no trace of an expired session`, async () => {
    const { own, live, expired, mentions } = await tenantToPurge();
    assert.equal((await own.purge(form, query)).status, 204);
    await until('the session is purged', async () => (await mentions(expired)) === 0, { timeout: form.async || query ? 60_000 : 0 });
    assert.deepEqual(await liveSessionsOf('stays', own), [live]);
  });
}

test('a purge with a value that is neither true nor false is 400', async () => {
  for (const name of ['sessions', 'index', 'orphaned_index_keys', 'async']) assertError(await sessions.purge({ [name]: 'perhaps' }), 400, 'invalid_request');
});
