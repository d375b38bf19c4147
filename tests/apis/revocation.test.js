// Revoked is revoked: the store's /revocation in every combination.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { apiStack, assertError, assertMembers, assertSameSet, authzStore, addTenant, requestOf, sessionStore, storedItems, unique, until } from './support/index.js';

const stack = await apiStack();
const store = authzStore(stack);
const client = await stack.registerClient();
const cid = client.client_id;

const longLived = (members) => ({ sub: unique(), cid, scp: ['openid'], lng: true, irt: true, ...members });

/** An authorisation for each of two subjects, two clients, and no actor or one. `Sc` is subject S with client c. */
async function grid() {
  const prefix = unique('grid');
  const named = (letter) => letter && prefix + letter;
  const cells = await Promise.all(
    ['Sc', 'Sd', 'Tc', 'Td', 'ScA', 'SdA', 'TcA', 'ScB'].map(async (cell) => {
      const record = longLived({ sub: named(cell[0]), cid: named(cell[1]), act: cell[2] && { sub: named(cell[2]) } });
      return { cell, record, tokens: await store.tokens(record) };
    }),
  );
  return { named, cells, cellOf: ({ sub, cid, act }) => [sub, cid, act?.sub ?? ''].join('').replaceAll(prefix, '') };
}

for (const [selection, covered] of [
  [{ subject: 'S' }, ['Sc', 'Sd', 'ScA', 'SdA', 'ScB']],
  [{ client_id: 'c' }, ['Sc', 'Tc', 'ScA', 'TcA', 'ScB']],
  [{ actor: 'A' }, ['ScA', 'SdA', 'TcA']],
  [{ subject: 'S', client_id: 'c' }, ['Sc']],
  [{ subject: 'S', actor: 'A' }, ['ScA', 'SdA']],
  [{ client_id: 'c', actor: 'A' }, ['ScA', 'TcA']],
  [{ subject: 'S', client_id: 'c', actor: 'A' }, ['ScA']],
]) {
  test(`revocation by ${Object.keys(selection).join(' and ')} ends and returns what it covers, and nothing else`, async () => {
    const { named, cells, cellOf } = await grid();
    const { status, body } = await store.revoke(Object.fromEntries(Object.entries(selection).map(([name, letter]) => [name, named(letter)])));
    assert.deepEqual([status, Array.isArray(body)], [200, false]);
    assertSameSet((covered.length === 1 ? [body] : Object.values(body)).map(cellOf), covered);
    for (const { cell, record, tokens } of cells) {
      const onRecord = (await store.get({ subject: record.sub, client_id: record.cid, actor: record.act?.sub })).status === 200;
      assert.deepEqual([await store.alive(tokens), onRecord], Array(2).fill(!covered.includes(cell)), cell);
    }
  });
}

test('the answer is keyed by client for a subject, and by subject for a client', async () => {
  const [first, second] = [longLived(), longLived({ cid: unique('client') })];
  const { refresh_token } = await store.tokens(first);
  await store.tokens(second);
  assertMembers((await store.revoke({ subject: first.sub })).body[cid], { ...first, rft: refresh_token });
  assert.deepEqual(Object.keys((await store.revoke({ client_id: second.cid })).body), [second.sub]);
});

test('with nothing on record the answer is 204 or an empty object, and transient tokens end all the same', async () => {
  for (const names of [['subject', 'client_id', 'actor'], ['subject'], ['client_id'], ['actor']]) {
    const parties = { subject: unique(), client_id: unique('client'), actor: unique('actor') };
    const tokens = await store.tokens({ sub: parties.subject, cid: parties.client_id, act: { sub: parties.actor }, irt: true });
    const answer = await store.revoke(Object.fromEntries(names.map((name) => [name, parties[name]])));
    assert.deepEqual([answer.status, answer.body], names.length > 1 ? [204, undefined] : [200, {}]);
    assert.equal(await store.alive(tokens), false);
  }
});

test('quiet=true is always 204', async () => {
  for (const formOf of [({ sub }) => ({ subject: sub }), ({ sub }) => ({ subject: sub, client_id: cid }), (_, { access_token }) => ({ access_token })]) {
    const record = longLived();
    const tokens = await store.tokens(record);
    assert.equal((await store.revoke(formOf(record, tokens), { quiet: true })).status, 204);
    assert.equal(await store.alive(tokens), false);
  }
});

for (const kind of ['access_token', 'refresh_token']) {
  test(`revocation by ${kind} ends the consent and every device of its subject and client`, async () => {
    const record = longLived();
    const [phone, laptop, elsewhere] = [await store.tokens(record), await store.tokens(record), await store.tokens({ ...record, cid: 'another' })];
    assertMembers((await store.revoke({ [kind]: phone[kind] })).body, record);
    assert.deepEqual([await store.alive(phone), await store.alive(laptop), await store.alive(elsewhere)], [false, false, true]);
    for (const dead of [phone[kind], 'guess']) assertError(await store.revoke({ [kind]: dead }), 404, `invalid_${kind}`);
  });
}

test('a revocation that names nothing, or a token and more, is 400 and revokes nothing', async () => {
  const record = longLived();
  const { access_token, refresh_token } = await store.tokens(record);
  for (const form of [{}, { subject: '' }, { subject: '', client_id: cid }, { access_token, refresh_token }, { access_token, subject: record.sub }, { refresh_token, client_id: cid }]) {
    assertError(await store.revoke(form), 400, 'invalid_request', JSON.stringify(Object.keys(form)));
  }
  assert.equal(await store.alive({ access_token, refresh_token }), true);
});

test('every kind of token and code is dead at every endpoint, and a login in the same second works', async () => {
  const sub = unique();
  const logins = [];
  for (const access_token of [{}, { encoding: 'IDENTIFIER' }, { encrypt: true }]) logins.push(await stack.login(client, { sub, params: { prompt: 'consent' }, consent: { access_token } }));
  const waiting = await stack.getCode(client, { sub });
  await store.revoke({ subject: sub, client_id: cid });

  assert.deepEqual((await stack.startAuthz(requestOf(client), { sub_sid: waiting.subSid })).scope, { new: ['openid'], consented: [] });
  const fresh = await stack.login(client, { subSid: waiting.subSid });
  assert.deepEqual([await store.alive(fresh.tokens), await sessionStore(stack).alive(waiting.subSid)], [true, true]);

  assertError(await stack.redeem(client, waiting), 400, 'invalid_grant');
  for (const { tokens } of logins) {
    assert.equal((await stack.userinfo(tokens.access_token)).status, 401);
    for (const token of [tokens.access_token, tokens.refresh_token]) assert.deepEqual((await stack.introspect(client, token)).body, { active: false });
    assertError(await stack.refresh(client, tokens.refresh_token), 400, 'invalid_grant');
    assertError(await store.refresh(tokens.refresh_token), 400, 'invalid_grant');
  }
});

test('a revocation holds although the clock goes back', async () => {
  const record = longLived();
  const before = await store.tokens(record);
  stack.clock.advance(-30);
  await store.revoke({ subject: record.sub });
  stack.clock.advance(-30);
  const afterwards = await store.tokens(record);
  stack.clock.advance(60);
  assert.deepEqual([await store.alive(before), await store.alive(afterwards)], [false, true]);
});

test('no token from a refresh that raced with a revocation survives it', async () => {
  for (const rtr of [false, true]) {
    const record = longLived({ rtr });
    const { refresh_token } = await store.tokens(record);
    const refreshes = () => Array.from({ length: 6 }, () => store.refresh(refresh_token));
    const answers = [await store.refresh(refresh_token), ...(await Promise.all([...refreshes(), store.revoke({ subject: record.sub }), ...refreshes()]))];
    for (const { body } of answers.filter((answer) => answer.body.access_token)) assert.equal(await store.alive(body), false);
  }
});

test("the worker tidies a revoked client's records, and spares a login that came afterwards", async () => {
  const tenant = await addTenant(stack);
  const own = authzStore(tenant);
  await Promise.all(Array.from({ length: 30 }, (_, index) => own.tokens(longLived({ sub: `rower-${index}` }))));
  await own.revoke({ client_id: cid }, { quiet: true });
  const afterwards = await own.tokens(longLived({ sub: 'rower-7' }));
  assert.deepEqual(await own.list('subjects'), ['rower-7']);
  for (const table of ['AuthorizationsTable', 'GrantsTable']) await until(`${table} is tidied`, async () => (await storedItems(stack, table, tenant)).length === 1);
  assert.equal((await own.refresh(afterwards.refresh_token)).status, 200);
});
