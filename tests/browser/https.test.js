// The pages behind TLS, where their cookies are `__Host-` and `SameSite=None`.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';

import { addUser } from '../pages/visitor.js';
import { launchBrowser } from '../support/browser.js';
import { behindTls, encode, freePort, listen, makeCertificates, startStack } from '../support/index.js';
import { newProfile, press, signIn } from './steps.js';

let stack, browser, app, issuer;
before(async () => {
  const port = await freePort();
  issuer = await behindTls(`http://127.0.0.1:${port}`, makeCertificates());
  [stack, browser] = await Promise.all([startStack({ port, settings: { 'op.issuer': issuer } }), launchBrowser()]);
  app = await listen(({ url }) => {
    const fields = [...url.searchParams].map(([name, value]) => `<input type="hidden" name="${name}" value="${value}">`);
    const body = `<form method="post" action="${issuer}${url.pathname}">${fields.join('')}<button>Go</button></form>`;
    return { headers: { 'content-type': 'text/html' }, body };
  });
});
after(() => Promise.all([browser?.close(), app?.close(), stack?.stop()]));

test('Chromium keeps the cookies, and sends them with a login and a logout posted from another site', async () => {
  const { client_id } = await stack.registerClient({ redirect_uris: [`${app.url}/callback`], first_party: true });
  const request = { response_type: 'code', scope: 'openid', client_id, redirect_uri: `${app.url}/callback` };
  const { page, context } = await newProfile(browser, { ignoreHTTPSErrors: true });
  const post = (path, params) => page.goto(`${app.url}${path}?${encode(params)}`).then(() => press(page, 'Go'));
  const cookieNames = async () => (await context.cookies()).map(({ name }) => name).sort();

  await post('/login', request);
  await signIn(page, await addUser(stack));
  await page.waitForURL(`${app.url}/callback?code=*`);
  assert.deepEqual(await cookieNames(), ['__Host-postern_browser', '__Host-postern_known', '__Host-postern_session']);

  await post('/login', { ...request, prompt: 'none' });
  await page.waitForURL(`${app.url}/callback?*`);
  assert.ok(new URL(page.url()).searchParams.has('code'));

  await post('/logout', { client_id });
  await press(page, 'Sign out');
  await page.getByRole('heading', { name: 'You are signed out' }).waitFor();
  assert.deepEqual(await cookieNames(), ['__Host-postern_browser', '__Host-postern_known']);
});
