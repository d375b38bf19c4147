// The envelopes of the authorisation session API: v3's JSON, and v2's statuses.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { decodeJwt } from 'jose';

import {
  apiStack, assertError, assertMembers, authzStore, encode, addTenant, pkce, REDIRECT_URI, requestOf, responseParams,
  sessionStore, toConsent, unique, V2, V3,
} from './support/index.js';

const stack = await apiStack({ settings: { 'op.authz.customErrorCodes': 'account_frozen' } });
const client = await stack.registerClient();

const start = (base, params, { query, ...members } = {}) =>
  stack.api('POST', `${base}/`, { json: { query: encode(requestOf(client, params)), ...members }, query });
const put = (base, { sid }, json, query) => stack.api('PUT', `${base}/${sid}`, { json, query });
const located = (answer) => Object.fromEntries(new URL(answer.headers.get('location')).searchParams);

test('v3 leads from an authentication prompt through a consent prompt to a code that works', async () => {
  const auth = await stack.startAuthz(requestOf(client, { state: 'a,b+"' }));
  assert.deepEqual(auth, { type: 'auth', sid: auth.sid, display: 'page', select_account: false });
  const consent = await stack.answerPrompt(auth, { sub: 'ingrid' });
  assertMembers(consent, { type: 'consent', sid: auth.sid, display: 'page' });
  const final = await stack.answerPrompt(consent, { scope: ['openid'] });
  assertMembers(final, { type: 'response', mode: 'query', sub_sid: undefined });
  assert.ok(final.parameters.uri.startsWith(`${REDIRECT_URI}?`));
  const { code, ...rest } = responseParams(final);
  assert.deepEqual(rest, { state: 'a,b+"', iss: stack.issuer });
  const { body } = await stack.redeem(client, { code, request: requestOf(client) });
  assert.equal(decodeJwt(body.id_token).sub, 'ingrid');
});

for (const [query, status] of [[undefined, 302], [{ ajax: false }, 302], [{ ajax: true }, 204]]) {
  test(`v2 redirects with ${status} from POST, PUT and DELETE, given ${JSON.stringify(query)}`, async () => {
    const auth = await start(V2, { state: 'kept' }, { query });
    assertMembers(auth.body, { type: 'auth' });
    const consent = await put(V2, auth.body, { sub: unique() }, query);
    const done = await put(V2, consent.body, { scope: ['openid'] }, query);
    assert.equal(done.status, status);
    assert.equal(done.headers.get('subject-session-id'), null);
    assert.equal((await stack.redeem(client, { code: located(done).code, request: requestOf(client) })).status, 200);

    const again = await start(V2, {}, { query, sub_sid: consent.body.sub_session.sid });
    assert.equal(again.status, status);
    assert.ok(located(again).code);

    const denied = await stack.api('DELETE', `${V2}/${(await start(V2, { state: 'kept' })).body.sid}`, { query });
    assert.equal(denied.status, status);
    assertMembers(located(denied), { error: 'access_denied', state: 'kept', iss: stack.issuer });
  });
}

test('a new session that no consent prompt showed comes with the final answer of either version', async () => {
  const { sub } = await stack.getCode(client);
  const v2 = await put(V2, (await start(V2)).body, { sub });
  assert.equal(v2.status, 302);
  const v3 = await put(V3, (await start(V3)).body, { sub });
  for (const sid of [v2.headers.get('subject-session-id'), v3.body.sub_sid]) assert.equal((await sessionStore(stack).read(sid)).sub, sub);
});

test('a request with no trustworthy return address is 220 in v2 and an error object in v3', async () => {
  for (const params of [{ client_id: 'nobody' }, { client_id: undefined }, { redirect_uri: 'https://elsewhere.example/' }, { redirect_uri: undefined }]) {
    const [v2, v3] = [await start(V2, params), await start(V3, params)];
    assert.deepEqual([v2.status, v2.headers.get('location'), v3.status, v3.body.type], [220, null, 200, 'error']);
    assertMembers(v2.body, { error: v3.body.error, error_description: v3.body.error_description });
  }
});

test('any other faulty request goes back to the client with its error', async () => {
  const cases = [
    [{ response_type: 'carrier_pigeon' }, 'unsupported_response_type'],
    [{ prompt: 'none login' }, 'invalid_request'],
    [{ max_age: 'soon' }, 'invalid_request'],
    [{ claims: '{' }, 'invalid_request'],
    [{ prompt: 'none' }, 'login_required'],
  ];
  for (const [params, error] of cases) {
    const expected = { error, state: 's', iss: stack.issuer, code: undefined };
    assertMembers(located(await start(V2, { ...params, state: 's' })), expected);
    assertMembers(responseParams((await start(V3, { ...params, state: 's' })).body), expected);
  }
});

test('a session that one version began can be finished by the other', async () => {
  const consent = await put(V3, (await start(V2)).body, { sub: unique() });
  assert.ok(located(await put(V2, consent.body, { scope: ['openid'] })).code);
});

test('each response mode has its final answer, and plain jwt is resolved', async () => {
  const hybrid = await stack.registerClient({ grant_types: ['authorization_code', 'implicit'], response_types: ['code', 'code id_token'] });
  const cases = [
    [{ response_mode: 'fragment' }, 'fragment'],
    [{ response_type: 'code id_token' }, 'fragment'],
    [{ response_mode: 'form_post' }, 'form_post'],
    [{ response_mode: 'form_post.jwt' }, 'form_post.jwt'],
    [{ response_mode: 'jwt' }, 'query.jwt'],
    [{ response_mode: 'jwt', response_type: 'code id_token' }, 'fragment.jwt'],
  ];
  for (const [asked, mode] of cases) {
    const { final, params } = await stack.authorize(requestOf(hybrid, { nonce: 'n', state: 's', ...asked }));
    assert.equal(final.mode, mode);
    assert.equal(final.parameters.uri === REDIRECT_URI, mode.startsWith('form_post'));
    const delivered = mode.endsWith('.jwt') ? decodeJwt(params.response) : params;
    assert.ok(delivered.code && delivered.state === 's', mode);
  }
});

test('GET gives the request, and the subject session once there is one', async () => {
  const claims = { userinfo: { nickname: { essential: true } } };
  const plain = { state: 's', nonce: 'n', display: 'touch', code_challenge: pkce().challenge, code_challenge_method: 'S256' };
  const auth = await stack.startAuthz(requestOf(client, { ...plain, scope: 'openid phone', ui_locales: 'fi sv', claims_locales: 'sv', claims: JSON.stringify(claims) }));
  const auth_req = { ...requestOf(client), ...plain, scope: ['openid', 'phone'], ui_locales: ['fi', 'sv'], claims_locales: ['sv'], claims };
  for (const base of [V2, V3]) assert.deepEqual((await stack.api('GET', `${base}/${auth.sid}`)).body, { auth_req });
  const consent = await stack.answerPrompt(auth, { sub: unique() });
  for (const base of [V2, V3]) assert.deepEqual((await stack.api('GET', `${base}/${auth.sid}`)).body, { auth_req, sub_sid: consent.sub_session.sid });
});

test('GET in v3 also gives prompt, resource, the hints, max_age and acr_values', async () => {
  const resource = ['https://ferries.example/api', 'https://tides.example/api'];
  const tenant = await addTenant(stack, { 'op.resources': resource.join() });
  const own = await tenant.registerClient();
  const { tokens } = await tenant.login(own);
  const same = { resource, id_token_hint: tokens.id_token, login_hint: 'ingrid', max_age: 90 };
  const { sid } = await tenant.startAuthz(requestOf(own, { ...same, prompt: 'login consent', acr_values: 'gold silver' }));
  assertMembers((await tenant.api('GET', `${V3}/${sid}`)).body.auth_req, { ...same, prompt: ['login', 'consent'], acr_values: ['gold', 'silver'] });
});

test('the data of a session is echoed in both prompts, replaced and cleared', async () => {
  const auth = await stack.startAuthz(requestOf(client), { data: { step: 1, tries: [] } });
  assert.deepEqual(auth.data, { step: 1, tries: [] });
  const data = (method, json) => stack.api(method, `${V3}/${auth.sid}/data`, { json });
  assert.deepEqual((await data('GET')).body, { step: 1, tries: [] });
  assert.equal((await data('PUT', { step: 2, note: null })).status, 204);
  assertError(await data('PUT', ['no object']), 400, 'invalid_request');
  assert.deepEqual((await stack.answerPrompt(auth, { sub: unique() })).data, { step: 2, note: null });
  assert.equal((await data('DELETE')).status, 204);
  assert.deepEqual((await data('GET')).body, {});
});

test('DELETE denies at either step and ends the session', async () => {
  for (const prompt of [await stack.startAuthz(requestOf(client, { state: 's' })), await toConsent(stack, client, { state: 's' })]) {
    assertMembers(responseParams(await stack.deny(prompt)), { error: 'access_denied', state: 's', iss: stack.issuer });
    assertError(await put(V3, prompt, { sub: 'late', scope: ['openid'] }), 404, 'authz_not_found');
  }
});

test('DELETE can send a standard or a configured error, and no other', async () => {
  for (const error of ['interaction_required', 'account_frozen']) {
    const query = { error, error_description: 'Call the desk', error_uri: 'https://help.example/frozen' };
    assertMembers(responseParams(await stack.deny(await toConsent(stack, client), query)), query);
  }
  const prompt = await toConsent(stack, client);
  assertError(await stack.api('DELETE', `${V3}/${prompt.sid}`, { query: { error: 'made_up' } }), 400, 'invalid_request');
  assert.ok(responseParams(await stack.answerPrompt(prompt, { scope: ['openid'] })).code);
});

test('the same consent twice, also at once, gives the same answer and one grant', async () => {
  const tenant = await addTenant(stack);
  const prompt = await toConsent(tenant, await tenant.registerClient());
  const consent = () => tenant.answerPrompt(prompt, { scope: ['openid'] });
  const [first, ...others] = [...(await Promise.all([consent(), consent(), consent()])), await consent()];
  for (const other of others) assert.deepEqual(other, first);
  assert.deepEqual(await authzStore(tenant).list('authorization-codes'), [responseParams(first).code]);
});

test('a session lives for 15 minutes, to the second, and then every operation is 404', async () => {
  const { sid } = await stack.startAuthz(requestOf(client));
  stack.clock.advance(15 * 60 - 1);
  assert.equal((await stack.api('GET', `${V3}/${sid}`)).status, 200);
  stack.clock.advance(1);
  for (const path of [sid, 'never-issued'].flatMap((id) => [`${V2}/${id}`, `${V3}/${id}`, `${V3}/${id}/data`])) {
    for (const method of ['GET', 'PUT', 'DELETE']) {
      assertError(await stack.api(method, path, method === 'PUT' ? { json: { sub: 'late' } } : {}), 404, 'authz_not_found', `${method} ${path}`);
    }
  }
});

test('a malformed body is 400 and leaves the session where it was', async () => {
  for (const base of [V2, V3]) {
    for (const body of ['', '{"query":', '[]', '{}', '{"query":7}']) {
      assertError(await stack.api('POST', `${base}/`, { body, headers: { 'content-type': 'application/json' } }), 400, 'invalid_request', body);
    }
  }
  const auth = await stack.startAuthz(requestOf(client));
  for (const json of [{}, { sub: '' }, { sub: 'x'.repeat(256) }, { sub: 'x', amr: 'pwd' }, { scope: ['openid'] }]) {
    assertError(await put(V3, auth, json), 400, 'invalid_request', JSON.stringify(json));
  }
  const consent = await stack.answerPrompt(auth, { sub: unique() });
  for (const json of [{ scope: 'openid' }, { scope: ['two words'] }, { scope: [], access_token: { encoding: 'MORSE' } }, { scope: [], id_token: { lifetime: -4 } }]) {
    assertError(await put(V3, consent, json), 400, 'invalid_request', JSON.stringify(json));
  }
  assert.ok(responseParams(await stack.answerPrompt(consent, { scope: ['openid'] })).code);
});

test('the habits of real login pages are accepted', async () => {
  const options = { headers: { 'content-type': 'application/json;charset=UTF-8' }, query: { ajax: true, trace: 'on' }, undescribed: true };
  const auth = await stack.api('POST', V3, { ...options, json: { query: `?${encode(requestOf(client))}`, sub_sid: null } });
  const path = `${V3}/${auth.body.sid}`;
  assert.equal((await stack.api('GET', path, options)).status, 200);
  const consent = await stack.api('PUT', path, { ...options, json: { sub: unique(), acr: '', amr: null } });
  assert.equal(consent.body.sub_session.acr, undefined);
  const final = await stack.api('PUT', path, { ...options, json: { scope: ['openid', 'unasked'], audience: [], preset_claims: {}, remark: 1 } });
  assert.equal((await stack.redeem(client, { ...responseParams(final.body), request: requestOf(client) })).body.scope, 'openid unasked');
  assert.equal((await stack.api('DELETE', `${V3}/${(await start(V3)).body.sid}`, options)).body.type, 'response');
});
