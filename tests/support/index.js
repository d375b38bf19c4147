// All that a suite needs, from one import. tests/README.md has an example.
export { Clock } from './clock.js';
export { basic, encode, expectStatus, request } from './http.js';
export { freePort, listen, mock } from './listener.js';
export { binary, Child, pythonTool, repoRoot, runPostern, tempDir } from './process.js';
export { Provider, pkce, REDIRECT_URI, responseParams, unique } from './provider.js';
export { Stack, startStack } from './stack.js';
export { addTenant, atTenant, tenantDefinition } from './tenants.js';
export { behindTls, makeCertificates } from './tls.js';
export { until } from './until.js';
