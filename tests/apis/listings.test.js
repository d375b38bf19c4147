// Nothing is cut short silently: a listing is whole, or paged on request, or refused with the reason.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import {
  apiStack, assertError, assertSameSet, AUTHORIZATIONS, authzStore, addTenant, pages, SESSION_STORE, SESSIONS, sessionStore, STORE, TENANTS,
} from './support/index.js';

const stack = await apiStack();

const entries = (listing) => (Array.isArray(listing) ? listing : Object.entries(listing)).map((entry) => JSON.stringify(entry));
const range = (length) => Array.from({ length }, (_, index) => index);
const ballast = { cargo: 'x'.repeat(200_000) };

const small = await addTenant(stack);
for (const index of range(7)) {
  const record = { sub: `rower-${index}`, cid: 'maps', act: { sub: 'agent' }, lng: true, irt: true };
  await Promise.all([
    authzStore(small).tokens(record), authzStore(small).code({ sub: 'cox', cid: `client-${index}`, lng: true }),
    sessionStore(small).open({ sub: record.sub }), small.registerClient(), addTenant(stack),
  ]);
}

const listings = [
  ...[{}, { client_id: 'maps' }, { actor: 'agent' }, { subject: 'cox' }].map((query) => [small, AUTHORIZATIONS, query]),
  ...['subjects', 'actors', 'clients', 'authorization-codes', 'refresh-tokens'].map((name) => [small, `${STORE}/${name}`, {}]),
  [small, SESSIONS, {}], [small, `${SESSION_STORE}/subjects`, {}], [small, '/clients', {}], [stack, TENANTS, {}],
];
for (const [provider, path, query] of listings) {
  test(`the pages of ${path} ${JSON.stringify(query)} add up to the whole`, async () => {
    const whole = await provider.api('GET', path, { query });
    assert.equal(whole.headers.get('next-cursor'), null);
    const paged = (await pages(provider, path, { ...query, limit: 3 })).map(entries);
    assert.ok(paged.length >= 3 && paged.every((page) => page.length <= 3), JSON.stringify(paged));
    assertSameSet(paged.flat(), entries(whole.body));
    for (const fault of [{ limit: 0 }, { limit: 'all' }, { limit: 3, cursor: 'guess' }]) assertError(await provider.api('GET', path, { query: { ...query, ...fault } }), 400, 'invalid_request');
  });
}

test('a cursor is good for its own listing and tenant alone', async () => {
  const cursor = (await small.api('GET', AUTHORIZATIONS, { query: { limit: 2 } })).headers.get('next-cursor');
  for (const [provider, path, query] of [[stack, AUTHORIZATIONS], [small, AUTHORIZATIONS, { client_id: 'maps' }], [small, AUTHORIZATIONS, { subject: 'cox' }], [small, SESSIONS]]) {
    assertError(await provider.api('GET', path, { query: { ...query, limit: 2, cursor } }), 400, 'invalid_request', path);
  }
});

const stores = {
  authorisations: {
    path: AUTHORIZATIONS,
    add: (tenant, index) => authzStore(tenant).import({ sub: `rower-${index}`, cid: 'maps', lng: true, dat: ballast }),
    end: (tenant) => authzStore(tenant).revoke({ client_id: 'maps' }),
  },
  sessions: {
    path: SESSIONS,
    add: (tenant, index) => sessionStore(tenant).open({ sub: `rower-${index}`, data: ballast }),
    end: (tenant) => sessionStore(tenant).remove({ all: true }),
  },
};
for (const [name, { path, add, end }] of Object.entries(stores)) {
  test(`${name} are listed whole past DynamoDB's megabyte, refused or paged past Lambda's six, and ended all the same`, async () => {
    const tenant = await addTenant(stack);
    for (const index of range(7)) await add(tenant, index);
    assert.equal(entries((await tenant.api('GET', path)).body).length, 7);

    for (const index of range(33).slice(7)) await add(tenant, index);
    const refusal = await tenant.api('GET', path);
    assertError(refusal, 400, 'listing_too_large');
    assert.match(refusal.body.error_description, /limit/);
    const paged = await pages(tenant, path, { limit: 1000 });
    assert.equal(new Set(paged.flatMap(entries)).size, 33);
    for (const page of paged) assert.ok(JSON.stringify(page).length < 6_000_000);

    const ended = await end(tenant);
    assert.deepEqual([ended.status, ended.headers.has('listing-omitted')], [202, true]);
    assert.deepEqual((await pages(tenant, path, { limit: 1000 })).flatMap(entries), []);
  });
}
