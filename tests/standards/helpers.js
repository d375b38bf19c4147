import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { after, afterEach } from 'node:test';

import { ASSERTION_TYPE, sign } from '../support/client-keys.js';
import { expectStatus, REDIRECT_URI, startStack } from '../support/index.js';

export { addTenant, mock } from '../support/index.js';

/** A stack for the whole file, with a clock that is put right after each test. */
export async function useStack(settings) {
  const stack = await startStack({ clock: true, settings });
  afterEach(() => stack.clock.reset());
  after(() => stack.stop());
  return stack;
}

export function assertRefused(answer, status, error, message = '') {
  assert.deepEqual([answer.status, answer.body?.error], [status, error], `${message} ${answer.status} ${answer.text}`);
}

export const ok = (answer) => expectStatus(answer, 200, 'the call');

/** The error of an authorisation request, and whether the `client` or only the `user` is told. */
export function refusal({ final, params }) {
  return final.type === 'error' ? ['user', final.error] : ['client', params.error];
}

export function codeRequest({ client_id }, params) {
  return { client_id, response_type: 'code', redirect_uri: REDIRECT_URI, scope: 'openid', ...params };
}

/** A request object (RFC 9101) for the code flow. */
export function requestObject(provider, client, key, claims, header) {
  const times = { iat: provider.clock.now(), exp: provider.clock.now() + 300 };
  return sign(key, { ...codeRequest(client), iss: client.client_id, aud: provider.issuer, ...times, ...claims }, header);
}

export function assertionClaims(provider, { client_id }, claims) {
  const times = { iat: provider.clock.now(), exp: provider.clock.now() + 300 };
  return { iss: client_id, sub: client_id, aud: provider.issuer, jti: randomUUID(), ...times, ...claims };
}

/** Posts a form that authenticates with a client assertion (RFC 7523); by default for client credentials. */
export function withAssertion(provider, client_assertion, path = '/token', form = { grant_type: 'client_credentials' }) {
  return provider.call('POST', path, { form: { client_assertion_type: ASSERTION_TYPE, client_assertion, ...form } });
}

/** Metadata of a client that only acts for itself. */
export const SERVICE = { grant_types: ['client_credentials'], redirect_uris: [] };

/** Metadata of a client for every response type. */
export const ANY_FLOW = {
  grant_types: ['authorization_code', 'implicit', 'refresh_token'],
  response_types: ['code', 'token', 'id_token', 'id_token token', 'code id_token', 'code token', 'code id_token token'],
};

export const serviceToken = (provider, client, form) => provider.token(client, { grant_type: 'client_credentials', ...form });
