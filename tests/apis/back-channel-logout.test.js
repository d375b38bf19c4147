// OpenID Connect Back-Channel Logout, as the worker sends it.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';

import { createRemoteJWKSet, decodeJwt, jwtVerify } from 'jose';

import { apiStack, assertMembers, assertSameSet, encode, LOGOUT, mock, addTenant, sessionStore, storedItems, unique, until } from './support/index.js';

const stack = await apiStack({ frozen: false });

/** A client whose back channel is a mock. */
async function application(t, provider, { handler, ...metadata } = {}) {
  const server = await mock(t, handler);
  const client = await provider.registerClient({
    redirect_uris: [`${server.url}/callback`], backchannel_logout_uri: `${server.url}/out?app=1`, backchannel_logout_session_required: true, ...metadata,
  });
  const notices = () => server.requests.map(({ form }) => decodeJwt(form.get('logout_token')));
  const notified = (count = 1) => until(`${count} logout tokens arrived`, () => server.requests.length >= count && notices());
  return { client, requests: server.requests, notices, notified };
}

const logOut = (provider, sub_sid) => provider.api('POST', LOGOUT, { json: { sub_sid, initiator: 'OP' } });

/** Waits for the log to say that a client's notice was delivered or given up. */
const logged = (outcome, { client }) =>
  until(`the log has ${outcome}`, () => stack.logRecords().find((line) => (line.audit ?? line.event) === outcome && line.client_id === client.client_id));

/** The worker takes ended sessions in order, so it is done with the earlier ones when a later one's notice arrives. */
async function workerIsDone(t) {
  const last = await application(t, stack);
  await logOut(stack, (await stack.login(last.client)).subSid);
  await logged('logout_delivered', last);
}

test("a logout token has the specified shape, and the subject and sid of the client's own ID token", async (t) => {
  const apps = [await application(t, stack), await application(t, stack, { subject_type: 'pairwise' })];
  const first = await stack.login(apps[0].client);
  const logins = [first, await stack.login(apps[1].client, { subSid: first.subSid })];
  await logOut(stack, first.subSid);
  const keys = createRemoteJWKSet(new URL(`${stack.url}/jwks.json`), { timeoutDuration: 120_000 });
  for (const [index, app] of apps.entries()) {
    await app.notified();
    const [{ method, url, headers, form }] = app.requests;
    assert.deepEqual([method, url.pathname + url.search, headers['content-type']], ['POST', '/out?app=1', 'application/x-www-form-urlencoded']);
    const { payload } = await jwtVerify(form.get('logout_token'), keys, { typ: 'logout+jwt', issuer: stack.issuer, audience: app.client.client_id });
    assertSameSet(Object.keys(payload), ['iss', 'aud', 'iat', 'exp', 'jti', 'events', 'sub', 'sid']);
    const { sub, sid } = decodeJwt(logins[index].tokens.id_token);
    assertMembers(payload, { sub, sid, events: { 'http://schemas.openid.net/event/backchannel-logout': {} } });
    assert.ok(!first.subSid.includes(sid) && !sid.includes(first.subSid.split('.')[0]), 'the sid gives away the cookie');
    assert.equal((await stack.api('POST', LOGOUT, { json: { query: encode({ id_token_hint: form.get('logout_token') }) } })).body.error, 'invalid_id_token_hint');
  }
});

const endings = {
  'a confirmed logout': async (tenant, { subSid }) => {
    const { body } = await tenant.api('POST', LOGOUT, { json: { sub_sid: subSid } });
    await tenant.api('PUT', `${LOGOUT}/${body.sid}`, { json: { op_logout: true } });
  },
  'deleting the session': (tenant, { subSid }) => sessionStore(tenant).on(subSid, 'DELETE'),
  "deleting the subject's sessions": (tenant, { sub }) => sessionStore(tenant).remove({ subject: sub }),
  'deleting all sessions': (tenant) => sessionStore(tenant).remove({ all: true }),
  'quietly deleting all sessions': (tenant) => sessionStore(tenant).remove({ all: true, quiet: true }),
  'the quota': (tenant, { sub }) => sessionStore(tenant).open({ sub }),
  "another user's login": (tenant, { subSid }, client) => tenant.getCode(client, { subSid, params: { prompt: 'login' } }),
  'expiry and a purge': (tenant) => {
    stack.clock.advance(600);
    return sessionStore(tenant).purge();
  },
  'expiry and removal by DynamoDB': async (tenant) => {
    stack.clock.advance(600);
    const dynamodb = await stack.dynamodb();
    for (const { pk, sk, ttl } of await storedItems(stack, 'SessionsTable', tenant)) {
      if (ttl && Number(ttl.N) <= stack.clock.now()) await dynamodb.deleteItem({ TableName: 'SessionsTable', Key: { pk, sk } });
    }
  },
};
for (const [name, end] of Object.entries(endings)) {
  test(`${name} notifies the session's client once`, async (t) => {
    const tenant = await addTenant(stack, { 'sessionStore.quotaPerSubject': '1' });
    const app = await application(t, tenant);
    const login = await tenant.login(app.client, { auth: { max_life: 10 } });
    await end(tenant, login, app.client);
    await app.notified();
    await workerIsDone(t);
    assert.deepEqual(app.notices().map(({ iss, sub, sid }) => [iss, sub, sid]), [[tenant.issuer, login.sub, decodeJwt(login.tokens.id_token).sid]]);
  });
}

test('nothing is sent for a session that goes on, or to a client that got no ID token in it', async (t) => {
  const tenant = await addTenant(stack);
  const [app, plain] = [await application(t, tenant), await application(t, tenant)];
  const staying = await tenant.login(app.client);
  await tenant.login(app.client, { sub: staying.sub, subSid: staying.subSid, params: { prompt: 'login' } });
  const leaving = await tenant.login(app.client, { sub: staying.sub });
  await tenant.login(plain.client, { subSid: leaving.subSid, scope: 'boats' });
  await logOut(tenant, leaving.subSid);
  await app.notified();
  await workerIsDone(t);
  assert.deepEqual([app.notices().map(({ sid }) => sid), plain.notices()], [[decodeJwt(leaving.tokens.id_token).sid], []]);
});

test('a client that knows the provider by an alias is notified under that alias', async (t) => {
  const alias = `${stack.url}/${unique('alias')}`;
  const tenant = await addTenant(stack, { 'op.issuerAliases.1': alias });
  const app = await application(t, tenant);
  await logOut(tenant, (await stack.with({ url: alias }).login(app.client)).subSid);
  assert.equal((await app.notified())[0].iss, alias);
});

describe('a client that is down', { concurrency: true }, () => {
  test('is tried again until it answers', async (t) => {
    const tenant = await addTenant(stack, { 'op.logout.backChannel.retryDelays': '1,1,1,1' });
    const failures = [(response) => void response.destroy(), () => ({ status: 503 })];
    const app = await application(t, tenant, { handler: (_, response) => failures.shift()?.(response) });
    await logOut(tenant, (await tenant.login(app.client)).subSid);
    await logged('logout_delivered', app);
    assert.equal(app.requests.length, 3);
  });

  test('and never answers is left after a timeout, while another client of the session is told', async (t) => {
    const tenant = await addTenant(stack, { 'op.logout.backChannel.retryDelays': '1' });
    const [silent, up] = [await application(t, tenant, { handler: () => new Promise(() => {}) }), await application(t, tenant)];
    const { subSid } = await tenant.login(silent.client);
    await tenant.login(up.client, { subSid });
    await logOut(tenant, subSid);
    await logged('logout_delivered', up);
    assert.equal((await logged('logout_given_up', silent)).tries, 2);
  });

  test('is given up after the last delay, which is logged and counted, without the token', async (t) => {
    const tenant = await addTenant(stack, { 'op.logout.backChannel.retryDelays': '1,1' });
    const app = await application(t, tenant, { handler: () => ({ status: 500 }) });
    await logOut(tenant, (await tenant.login(app.client)).subSid);
    assertMembers(await logged('logout_given_up', app), { tenant: tenant.tid, tries: 3, LogoutsGivenUp: 1 });
    assert.equal(app.requests.length, 3);
    assert.ok(!stack.logs().includes(app.requests[0].form.get('logout_token')));
  });

  test('is not followed to where it redirects', async (t) => {
    const tenant = await addTenant(stack, { 'op.logout.backChannel.retryDelays': '1' });
    const elsewhere = await mock(t);
    const app = await application(t, tenant, { handler: () => ({ status: 307, headers: { location: elsewhere.url } }) });
    await logOut(tenant, (await tenant.login(app.client)).subSid);
    await logged('logout_given_up', app);
    assert.deepEqual(elsewhere.requests, []);
  });
});

// Last, because the retry stays pending.
test('a client that waits for its next try holds up no other, of its session or of a later one', async (t) => {
  const tenant = await addTenant(stack, { 'op.logout.backChannel.retryDelays': '600' });
  const [down, up] = [await application(t, tenant, { handler: () => ({ status: 503 }) }), await application(t, tenant)];
  for (const round of [1, 2]) {
    const { subSid } = await tenant.login(down.client);
    await tenant.login(up.client, { subSid });
    await logOut(tenant, subSid);
    await Promise.all([up.notified(round), down.notified(round)]);
  }
  assert.deepEqual([up.requests.length, down.requests.length], [2, 2]);
});
