// What `postern import` makes of the files that people bring.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';

import { apiStack, assertMembers, authzStore, addTenant, REDIRECT_URI, sessionStore, tempDir } from './support/index.js';

const stack = await apiStack();

const client = {
  client_id: 'q7mooring', client_id_issued_at: 1_650_000_000, client_secret: 'an-old-secret-of-the-mooring-app', client_secret_expires_at: 0,
  registration_client_uri: 'https://old.example/clients/q7mooring', redirect_uris: [REDIRECT_URI], grant_types: ['authorization_code', 'refresh_token'],
  response_types: ['code'], token_endpoint_auth_method: 'client_secret_basic', tls_client_certificate_bound_access_tokens: false,
};
const record = (sub, members) => ({ sub, cid: client.client_id, scp: ['openid'], lng: true, irt: true, rft: `old.${Buffer.from(sub).toString('hex')}.refresh-token`, ...members });
const session = (sub) => ({ sub, auth_time: stack.clock.now(), creation_time: stack.clock.now(), max_life: 600, auth_life: 60, max_idle: 30, rps: [client.client_id] });
const cookie = (number) => `${String(number).repeat(22)}.${'h'.repeat(22)}`;
const jsonLines = (...records) => records.map((one) => `${JSON.stringify(one)}\n`).join('');

async function imported(contents, props = { 'sessionStore.acceptLegacySIDs': 'true' }, tenant) {
  tenant ??= await addTenant(stack, props);
  const cwd = tempDir();
  const names = [contents].flat().map((content, index) => {
    writeFileSync(join(cwd, `${index}.json`), content);
    return `${index}.json`;
  });
  return { tenant, ...(await stack.postern(['import', ...names, '--tenant', tenant.tid], { cwd })) };
}

test("the listings' own JSON is taken: arrays, objects by key and single records, in any order of files", async () => {
  const listings = [
    { [cookie(1)]: session('åse'), [cookie(2)]: session('geir') },
    [record('åse'), record('geir')],
    { sub: record('sub'), type: record('type') },
    record('unn'),
    [client],
    {},
    [{ type: 'export', format: 1 }, { type: 'end' }],
  ];
  const { tenant, status, stdout, stderr } = await imported(listings.map((listing) => JSON.stringify(listing, null, 2)));
  assert.deepEqual([status, stdout, stderr], [0, 'clients: 1 imported\nauthorisations: 5 imported\nsessions: 2 imported\n', '']);
  for (const sub of ['åse', 'geir', 'sub', 'type', 'unn']) assert.equal((await tenant.refresh(client, record(sub).rft)).status, 200);
  assert.deepEqual(await sessionStore(tenant).read(cookie(1)), session('åse'));
  assert.deepEqual((await tenant.login(client, { subSid: cookie(2) })).prompts, []);
});

test('a byte-order mark, UTF-16, CRLF and blank lines make no difference', async () => {
  const text = jsonLines(record('Żółć'), record('日本')).replaceAll('\n', '\r\n\r\n');
  for (const bytes of [`\uFEFF${text}`, Buffer.from(`\uFEFF${text}`, 'utf16le'), Buffer.from(text, 'utf16le').swap16()]) {
    const { tenant, stderr } = await imported(bytes);
    assert.deepEqual((await authzStore(tenant).list('subjects')).sort(), ['Żółć', '日本'], stderr);
  }
});

test('a file that cannot be read whole changes nothing, and the message names the cause', async () => {
  const good = jsonLines(record('åse'));
  const cases = [
    [`${good}{"sub": "geir", "cid"\n${good}`, /1\.json is not JSON.*line 3/],
    [jsonLines({ type: 'export', format: 1 }) + good, /cut short/],
    [jsonLines({ type: 'export', format: 2 }, { type: 'end' }), /1\.json:1.*format must be the number 1/],
    [Buffer.from(good, 'latin1'), /line 1 is not UTF-8/],
    [gzipSync(good), /compressed/],
    [jsonLines({ error: 'invalid_token' }), /server's error message/],
    [' \n', /empty/],
    ['['.repeat(100_000), /not JSON/],
  ];
  for (const [content, cause] of cases) {
    const { tenant, status, stderr } = await imported([good, content]);
    assert.match(stderr, cause);
    assert.deepEqual([status, await authzStore(tenant).list('subjects')], [1, []]);
  }
});

test('each refused record is named by line, with the reason and no secret, and the others are imported', async () => {
  const records = [
    record('åse'), record('\u001b[2Jgeir', { atl: 'long' }), { colour: 'red' }, { ...client, client_id: 'scripted', redirect_uris: ['javascript:void(0)'] },
    { ...client, client_id: 'secretless', client_secret: undefined }, session('no cookie'), { ...session('unn'), sid: cookie(3), max_life: 'long' },
    record('tokenless', { type: 'refresh_token', rft: undefined }),
  ];
  const { tenant, status, stdout, stderr } = await imported(jsonLines(...records));
  assert.equal(status, 1);
  for (const expected of [
    /0\.json:2: refused authorisation of ".*geir" for "q7mooring": .*atl/, /0\.json:3: refused this/, /0\.json:4: refused client "scripted": .*redirect/,
    /0\.json:5: .*client_secret/, /0\.json:6: refused session of "no cookie": .*ID/, /0\.json:7: .*max_life/, /0\.json:8: .*no rft/, /7 of 8 records were refused/,
  ]) assert.match(stderr, expected);
  for (const hidden of [client.client_secret, 'refresh-token', cookie(3), '\u001b']) assert.ok(!(stdout + stderr).includes(hidden));
  assert.deepEqual(await authzStore(tenant).list('subjects'), ['åse']);
});

test("another client that has the ID keeps it, and inherits no user's consent", async () => {
  const tenant = await addTenant(stack);
  const resident = await tenant.registerClient({ preferred_client_id: client.client_id });
  const { status, stderr } = await imported(jsonLines(record('åse'), client), {}, tenant);
  assert.match(stderr, /:2: refused client "q7mooring": a client with this ID[^]*:1: refused authorisation .*its client was refused/);
  assert.deepEqual([status, await authzStore(tenant).list('subjects')], [1, []]);
  assertMembers((await tenant.api('GET', `/clients/${client.client_id}`)).body, { client_secret: resident.client_secret });
});

test('what does not carry over is noted: metadata, grant types, pairwise subjects, sessions over the quota', async () => {
  const changed = { ...client, grant_types: ['authorization_code', 'password'], tls_client_certificate_bound_access_tokens: true, subject_type: 'pairwise', registration_access_token: 'short' };
  const sessions = [1, 2, 3].map((number) => ({ ...session('åse'), sid: cookie(number) }));
  const { status, stderr } = await imported(jsonLines(changed, ...sessions), { 'sessionStore.acceptLegacySIDs': 'true', 'sessionStore.quotaPerSubject': '2' });
  assert.equal(status, 0);
  for (const note of [/without the grant type "password", registration_access_token, tls_client_certificate_bound_access_tokens/, /pairwise/, /2 of this user's 3 sessions/]) assert.match(stderr, note);
});

test('sessions need the setting for foreign IDs, and the message says so', async () => {
  const { status, stderr } = await imported(jsonLines({ ...session('åse'), sid: cookie(1) }), {});
  assert.equal(status, 1);
  assert.match(stderr, /sessionStore\.acceptLegacySIDs=true/);
});
