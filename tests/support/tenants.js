// Tenants under a path of a provider: other settings, or empty listings, without another process.
import { expectStatus } from './http.js';
import { unique } from './provider.js';

export const tenantDefinition = (provider, tid, props) => ({ tid, props: { 'op.issuer': `${provider.issuer}/${tid}`, ...props } });

/** The calls of `provider` to the tenant at the path `/tid`. */
export const atTenant = (provider, tid) => provider.with({ url: `${provider.url}/${tid}`, issuer: `${provider.issuer}/${tid}` });

/** Gives the new tenant's calls, with its `tid` and the provider's `clock`. */
export async function addTenant(provider, props, tid = unique('tenant')) {
  expectStatus(await provider.api('POST', '/tenants/rest/v1', { json: tenantDefinition(provider, tid, props) }), 201, 'adding a tenant');
  return Object.assign(atTenant(provider, tid), { tid, clock: provider.clock });
}
