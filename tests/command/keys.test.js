import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';

import { createLocalJWKSet, decodeProtectedHeader, jwtVerify } from 'jose';

import { addTenant, expectStatus, startStack } from '../support/index.js';
import { assertRefused, jsonOf } from './support.js';

const [REFRESH, CACHE, DAY] = [30, 300, 86_400];
let stack, client;

before(async () => {
  stack = await startStack({ clock: true, settings: { 'authzStore.accessToken.defaultLifetime': 2 * DAY } });
  stack.clock.freeze(stack.clock.now() + 2 * REFRESH);
  client = await stack.registerClient();
});
after(() => stack?.stop());

const command = (...args) => stack.postern(['keys', ...args, '--json']);
const keys = (...args) => jsonOf(command(...args));
const inState = (list, state, type = 'RSA') => list.find((key) => key.state === state && key.type === type);
const jwks = async (provider = stack) => (await provider.call('GET', '/jwks.json')).body;
const published = async (provider) => (await jwks(provider)).keys.map(({ kid }) => kid);
const kidOf = (token) => decodeProtectedHeader(token).kid;
const newTokens = async () => (await stack.login(client)).tokens;

/** Rotates the RSA key and waits until the new one signs. Gives the old one. */
async function replaceKey() {
  const list = await keys('rotate', '--type=rsa');
  stack.clock.freeze(inState(list, 'next').signs_from);
  return inState(list, 'signing');
}

test('the list names the key that signs, as a table too', async () => {
  const kid = kidOf((await newTokens()).id_token);
  assert.equal(inState(await keys('list'), 'signing').kid, kid);
  assert.match((await stack.postern(['keys', 'list'])).stdout, new RegExp(`^KID +TYPE +STATE.*^${kid} +RSA +signing `, 'ms'));
});

test('a new key is published for longer than the cache lifetime before it signs, and old tokens go on working', async () => {
  const earlier = await newTokens();
  const next = inState(await keys('rotate', '--type=rsa'), 'next');
  await assertRefused(command('rotate'), /already waits to sign/);
  await assertRefused(command('retire', kidOf(earlier.id_token)), /signs until/);

  stack.clock.advance(REFRESH);
  assert.ok((await published()).includes(next.kid));
  stack.clock.advance(CACHE);
  assert.equal(kidOf((await newTokens()).id_token), kidOf(earlier.id_token));

  stack.clock.freeze(next.signs_from);
  const { id_token } = await newTokens();
  assert.equal(kidOf(id_token), next.kid);
  await jwtVerify(id_token, createLocalJWKSet(await jwks()), { currentDate: new Date(stack.clock.now() * 1000) });
  assert.equal((await stack.userinfo(earlier.access_token)).status, 200);
});

test('the key that signs cannot be retired', async () => {
  const list = await keys('list');
  await assertRefused(command('retire', inState(list, 'signing').kid), /postern keys rotate/);
  await assertRefused(command('retire', '-no-such-kid'), /no key has the kid -no-such-kid/);
  assert.deepEqual(await keys('list'), list);
});

test('a retired key stays published for the longest life of a token, and then goes', async () => {
  const { kid } = await replaceKey();
  await keys('retire', kid);
  stack.clock.advance(366 * DAY);
  assert.ok((await published()).includes(kid));
  stack.clock.advance(2 * REFRESH);
  assert.ok(!(await published()).includes(kid));
});

test('a retired key can go sooner, but not before the lifetime that the settings give a token', async () => {
  const { access_token } = await newTokens();
  const { kid } = await replaceKey();
  await assertRefused(command('retire', kid, '--keep-days=1'), /172800 seconds/);
  await keys('retire', kid, '--keep-days=2');
  stack.clock.advance(DAY);
  assert.equal((await stack.userinfo(access_token)).status, 200);
  stack.clock.advance(DAY + 2 * REFRESH);
  assert.ok(!(await published()).includes(kid));
});

test('a compromised key is dropped at once and stays so after a restart, while refresh tokens and sessions live on', async () => {
  const { tokens, subSid } = await stack.login(client);
  const kid = kidOf(tokens.access_token);
  const list = await keys('retire', kid, '--now');
  stack.clock.advance(REFRESH);

  assert.ok(!(await published()).includes(kid));
  assert.equal((await stack.userinfo(tokens.access_token)).status, 401);
  const refreshed = expectStatus(await stack.refresh(client, tokens.refresh_token), 200, 'the refresh');
  assert.equal(kidOf(refreshed.access_token), inState(list, 'signing').kid);
  assert.deepEqual((await stack.login(client, { subSid })).prompts, []);
  await stack.restart();
  assert.ok(!(await published()).includes(kid));
});

test('dropping the key that signs brings forward the one that waits, never an older one', async () => {
  await replaceKey();
  const waiting = await keys('rotate', '--type=rsa');
  const list = await keys('retire', inState(waiting, 'signing').kid, '--now');
  assert.equal(list.length, waiting.length);
  stack.clock.advance(REFRESH);
  assert.equal(kidOf((await newTokens()).id_token), inState(waiting, 'next').kid);
});

test('a rotation replaces the ES256 key too', async () => {
  const list = await keys('rotate');
  const next = inState(list, 'next', 'EC');
  assert.equal(next.signs_from, inState(list, 'next').signs_from);
  stack.clock.freeze(next.signs_from);
  const { tokens } = await stack.login(await stack.registerClient({ id_token_signed_response_alg: 'ES256' }));
  assert.equal(kidOf(tokens.id_token), next.kid);
});

test('a new key waits for the longest cache lifetime of the tenants that share it', async () => {
  const tenant = await addTenant(stack, { 'keyStore.jwksMaxAge': '7200' });
  await assertRefused(command('rotate', `--tenant=${tenant.tid}`), /signs with the stack's keys/);
  const next = inState(await keys('rotate', '--type=rsa'), 'next');
  assert.ok(next.signs_from > stack.clock.now() + REFRESH + 7200);
  await stack.api('DELETE', `/tenants/rest/v1/${tenant.tid}`);
  stack.clock.freeze(next.signs_from);
});

test("a tenant's own keys change apart from the stack's", async () => {
  const [spare] = (await keys('list')).filter(({ state, type }) => state === 'dropped' && type === 'RSA');
  const folder = stack.functionsEnv().POSTERN_KEYSTORE_DIRECTORY;
  copyFileSync(join(folder, spare.key.replace('file:', '')), join(folder, 'own'));
  const tenant = await addTenant(stack, { 'keyStore.signingKeys': 'file:own' });
  const ofStack = await keys('list');

  const list = await keys('retire', spare.kid, '--now', `--tenant=${tenant.tid}`);
  stack.clock.advance(REFRESH);
  const { tokens } = await tenant.login(await tenant.registerClient());
  assert.equal(kidOf(tokens.id_token), inState(list, 'signing').kid);
  assert.ok(!(await published()).includes(kidOf(tokens.id_token)));
  assert.deepEqual(await keys('list'), ofStack);
});
