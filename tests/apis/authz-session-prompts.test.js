// When the authorisation session API prompts, and what a prompt says.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { decodeJwt } from 'jose';

import { apiStack, assertMembers, assertSameSet, addTenant, requestOf, responseParams, sessionStore, toConsent, unique } from './support/index.js';

const stack = await apiStack();
const sessions = sessionStore(stack);
const client = await stack.registerClient();

const returnVisit = ({ subSid }, params) => stack.startAuthz(requestOf(client, params), { sub_sid: subSid });
const essentialAcr = (...values) => ({ claims: JSON.stringify({ id_token: { acr: { essential: true, values } } }) });

test('the prompts pass on display, locales and the login hint', async () => {
  const auth = await stack.startAuthz(requestOf(client, { display: 'wap', ui_locales: 'pl-PL de', login_hint: 'żółć@example.org', claims_locales: 'pl' }));
  assertMembers(auth, { display: 'wap', ui_locales: ['pl-PL', 'de'], login_hint: 'żółć@example.org', client: undefined, sub_session: undefined });
  const consent = await stack.answerPrompt(auth, { sub: unique() });
  assertMembers(consent, { display: 'wap', ui_locales: ['pl-PL', 'de'] });
  assert.deepEqual(consent.claims.locales, ['pl']);
});

test('the authentication takes a whole session, which the prompt, the store and the ID token show', async () => {
  const now = stack.clock.now();
  const auth = { acr: 'gold', amr: ['hwk', 'pin'], auth_time: now - 40, creation_time: now - 50, max_life: 600, auth_life: 300, max_idle: 45, claims: { desk: 12 }, data: { theme: 'dark' } };
  const { sub, subSid, prompts, tokens } = await stack.login(client, { auth });
  assert.deepEqual(prompts[1].sub_session, { sid: subSid, sub, ...auth });
  assert.deepEqual(await sessions.read(subSid), { sub, ...auth, rps: [client.client_id] });
  assertMembers(decodeJwt(tokens.id_token), { sub, acr: 'gold', amr: ['hwk', 'pin'], auth_time: now - 40, desk: 12, theme: undefined });
});

test('a live session and consent on record skip both prompts, and grant what was requested only', async () => {
  const first = await stack.login(client, { scope: 'openid email boats' });
  const second = await stack.login(client, { subSid: first.subSid, scope: 'openid boats' });
  assert.deepEqual([second.prompts, second.tokens.scope, decodeJwt(second.tokens.id_token).sub], [[], 'openid boats', first.sub]);
});

test('an unknown or expired sub_sid counts as none', async () => {
  const { subSid } = await stack.getCode(client, { auth: { max_life: 1 } });
  stack.clock.advance(60);
  for (const stale of [subSid, 'no such thing', '']) assertMembers(await returnVisit({ subSid: stale }), { type: 'auth', sub_session: undefined });
});

test('login, select_account and create ask once for authentication in a live session', async () => {
  const visit = await stack.getCode(client);
  const cases = [
    ['login', { select_account: false, create_account: undefined }, ['auth']],
    ['login consent', { select_account: false }, ['auth', 'consent']],
    ['select_account', { select_account: true }, ['auth']],
    ['create', { create_account: true }, ['auth']],
    ['consent', { type: 'consent' }, ['consent']],
  ];
  for (const [prompt, members, steps] of cases) {
    const { prompts } = await stack.getCode(client, { sub: visit.sub, subSid: visit.subSid, params: { prompt } });
    assert.deepEqual(prompts.map(({ type }) => type), steps, prompt);
    assertMembers(prompts[0], members);
    assertMembers(prompts[0].sub_session, { sid: visit.subSid, sub: visit.sub });
  }
});

test('max_age and auth_life ask for authentication again, and the session stays', async () => {
  const visit = await stack.getCode(client, { auth: { auth_life: 10, data: { kept: true } } });
  stack.clock.advance(599);
  assert.equal((await returnVisit(visit, { max_age: 600 })).type, 'response');
  assert.equal((await returnVisit(visit, { max_age: 598 })).type, 'auth');
  stack.clock.advance(1);
  const again = await stack.login(client, { sub: visit.sub, subSid: visit.subSid });
  assert.deepEqual([again.prompts.length, again.subSid, decodeJwt(again.tokens.id_token).auth_time], [1, visit.subSid, stack.clock.now()]);
  assert.deepEqual((await sessions.read(visit.subSid)).data, { kept: true });
});

test('an ACR that the session lacks asks for a step up, as essential or voluntary', async () => {
  const visit = await stack.getCode(client, { auth: { acr: 'bronze' } });
  assert.equal((await returnVisit(visit, { acr_values: 'gold bronze' })).type, 'response');
  assertMembers(await returnVisit(visit, { acr_values: 'gold silver' }), { type: 'auth', acr: { voluntary: ['gold', 'silver'] } });
  const stepped = await stack.login(client, { sub: visit.sub, subSid: visit.subSid, params: essentialAcr('gold'), auth: { acr: 'gold' } });
  assert.deepEqual([stepped.prompts[0].acr, stepped.prompts[0].sub_session.acr], [{ essential: ['gold'] }, 'bronze']);
  assert.deepEqual([decodeJwt(stepped.tokens.id_token).acr, (await sessions.read(visit.subSid)).acr], ['gold', 'gold']);
});

test('an unmet ACR fails the request only if it is essential', async () => {
  const weak = { auth: { acr: 'bronze' } };
  assert.equal((await stack.authorize(requestOf(client, essentialAcr('gold')), weak)).params.error, 'unmet_authentication_requirements');
  assert.equal(decodeJwt((await stack.login(client, { ...weak, params: { acr_values: 'gold' } })).tokens.id_token).acr, 'bronze');
});

test("a client's default_acr_values and default_max_age apply when the request has none", async () => {
  const demanding = await stack.registerClient({ default_acr_values: ['gold'], default_max_age: 30 });
  const { prompts, subSid } = await stack.getCode(demanding, { auth: { acr: 'gold' } });
  assert.deepEqual(prompts[0].acr, { voluntary: ['gold'] });
  stack.clock.advance(31);
  assert.equal((await stack.startAuthz(requestOf(demanding), { sub_sid: subSid })).type, 'auth');
});

test('an ID token hint requires its subject, and another user ends in login_required', async () => {
  const [hinted, other] = [await stack.login(client), await stack.getCode(client)];
  const params = { id_token_hint: hinted.tokens.id_token };
  assert.equal((await returnVisit(hinted, params)).type, 'response');
  const prompt = await returnVisit(other, params);
  assertMembers(prompt, { type: 'auth', required_sub: hinted.sub });
  assert.equal(responseParams(await stack.answerPrompt(prompt, { sub: other.sub })).error, 'login_required');
});

test('required_sub is the local subject for a pairwise client too', async () => {
  const pairwise = await stack.registerClient({ subject_type: 'pairwise' });
  const { sub, tokens } = await stack.login(pairwise);
  assert.equal((await stack.startAuthz(requestOf(pairwise, { id_token_hint: tokens.id_token }))).required_sub, sub);
});

test('when another user logs in, the old session ends and a new one begins', async () => {
  const first = await stack.getCode(client, { auth: { data: { private: true } } });
  const second = await stack.getCode(client, { subSid: first.subSid, params: { prompt: 'login' } });
  assert.equal(await sessions.alive(first.subSid), false);
  assertMembers(await sessions.read(second.subSid), { sub: second.sub, data: undefined });
});

test('prompt=none never prompts', async () => {
  const visit = await stack.getCode(client);
  assert.ok(responseParams(await returnVisit(visit, { prompt: 'none' })).code);
  assert.equal(responseParams(await returnVisit(visit, { prompt: 'none', scope: 'openid email' })).error, 'consent_required');
  assert.equal(responseParams(await returnVisit(visit, { prompt: 'none', ...essentialAcr('gold') })).error, 'login_required');
});

test('a setting makes prompt=none need an ID token hint', async () => {
  const tenant = await addTenant(stack, { 'op.authz.requireIDTokenHintWithPromptNone': 'true' });
  const own = await tenant.registerClient();
  const { subSid, tokens } = await tenant.login(own);
  const silently = async (params) => (await tenant.authorize(requestOf(own, { prompt: 'none', ...params }), { subSid })).params;
  assert.equal((await silently()).error, 'invalid_request');
  assert.ok((await silently({ id_token_hint: tokens.id_token })).code);
});

test("the consent prompt shows the client's details in every language, and cuts the scope to its own", async () => {
  const pages = { logo_uri: 'https://app.example/logo.svg', policy_uri: 'https://app.example/privacy', 'tos_uri#is': 'https://app.example/skilmalar' };
  const detailed = await stack.registerClient({
    ...pages, client_name: 'Tide Tables', 'client_name#ja': '潮汐表', client_uri: 'https://app.example/', 'client_uri#ja': 'https://app.example/ja',
    scope: 'openid tides', data: { tier: 2 }, application_type: 'native', token_endpoint_auth_method: 'none',
  });
  const prompt = await toConsent(stack, detailed, { scope: 'openid tides email', code_challenge: 'c'.repeat(43), code_challenge_method: 'S256' });
  assertMembers(prompt.client, {
    ...pages, client_id: detailed.client_id, client_type: 'public', application_type: 'native', name: 'Tide Tables', 'name#ja': '潮汐表',
    uri: 'https://app.example/', 'uri#ja': 'https://app.example/ja', scope: ['openid', 'tides'], data: { tier: 2 },
  });
  assert.deepEqual(prompt.scope, { new: ['openid', 'tides'], consented: [] });
  const none = { essential: [], voluntary: [] };
  assert.deepEqual(prompt.claims, { new: none, consented: none });
  assertMembers((await toConsent(stack, client)).client, { client_type: 'confidential', application_type: 'web', name: undefined });
});

test('the consent prompt parts new from consented, and essential from voluntary', async () => {
  const visit = await stack.getCode(client, { scope: 'openid email' });
  const claims = JSON.stringify({ userinfo: { email: { essential: true }, nickname: null }, id_token: { berth: { essential: true } } });
  const prompt = await returnVisit(visit, { scope: 'openid email boats', claims });
  assert.deepEqual(prompt.scope, { new: ['boats'], consented: ['openid', 'email'] });
  assert.deepEqual(prompt.claims, { new: { essential: ['berth'], voluntary: ['nickname'] }, consented: { essential: ['email'], voluntary: ['email_verified'] } });
});

test('consent adds up over logins, and what was refused is asked for again', async () => {
  const visit = await stack.getCode(client, { scope: 'openid boats' });
  await stack.getCode(client, { subSid: visit.subSid, scope: 'openid nets oars', consent: { scope: ['openid', 'nets'] } });
  assert.equal((await returnVisit(visit, { scope: 'openid boats nets' })).type, 'response');
  const { scope } = await returnVisit(visit, { scope: 'openid boats nets oars' });
  assert.deepEqual(scope.new, ['oars']);
  assertSameSet(scope.consented, ['openid', 'boats', 'nets']);
});

test('the always-prompt settings prompt despite a session and consent, for consent even under prompt=none', async () => {
  for (const [setting, type, prompt] of [['Auth', 'auth', undefined], ['Consent', 'consent', undefined], ['Consent', 'consent', 'none']]) {
    const tenant = await addTenant(stack, { [`op.authz.alwaysPromptFor${setting}`]: 'true' });
    const own = await tenant.registerClient();
    const { sub, subSid } = await tenant.getCode(own);
    const { prompts } = await tenant.getCode(own, { sub, subSid, params: { prompt } });
    assert.deepEqual(prompts.map((shown) => shown.type), [type]);
  }
});

test('settings put the client and chosen request parameters into the prompts', async () => {
  const tenant = await addTenant(stack, {
    'op.authz.includeClientInfoInAuthPrompt': 'true',
    'op.authz.requestParamsInAuthPrompt': 'harbour',
    'op.authz.requestParamsInConsentPrompt': 'state,pier',
  });
  const own = await tenant.registerClient({ client_name: 'Moorings' });
  const { prompts: [auth, consent] } = await tenant.getCode(own, { params: { harbour: 'Vik', pier: '4', state: 's' } });
  assert.deepEqual([auth.client.name, auth.request, consent.request], ['Moorings', { harbour: 'Vik' }, { state: 's', pier: '4' }]);
});

test('a session that is deleted during consent grants nothing and does not come back', async () => {
  const prompt = await toConsent(stack, client);
  await sessions.on(prompt.sub_session.sid, 'DELETE');
  const next = await stack.answerPrompt(prompt, { scope: ['openid'] });
  assert.ok(next.type === 'auth' || responseParams(next).error === 'login_required', JSON.stringify(next));
  assert.equal(await sessions.alive(prompt.sub_session.sid), false);
});
