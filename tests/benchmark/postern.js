// Postern's side of the comparison: the release binaries under the runtime API, with TLS to the store and to KMS.
import assert from 'node:assert/strict';

import { CLIENT, firstLogin, singleSignOn } from '../budgets/flows.js';
import { startGateway } from '../faults/support/gateway.js';
import { httpEvent, Instance, Kms, Wire } from '../faults/support/index.js';
import { basic, behindTls, binary, makeCertificates, Provider, startStack } from '../support/index.js';
import { assertSigned } from './peer.js';
import { Held, writeHeldScript } from './process.js';

export class Postern {
  #instances = new Map();
  #wire = new Wire();
  #gateway;
  #stack;
  #env;
  #client;
  #provider;

  /** Without `kms` the keys are files, and the function signs. */
  async start({ kms: usesKms }) {
    const [kms, certificates] = [new Kms(), makeCertificates()];
    const kmsUrl = await this.#wire.serve('kms', (...call) => kms.send(...call));
    const keys = usesKms && { 'keyStore.signingKeys': kms.createKey('rsa'), 'keyStore.rootKey': kms.createKey('symmetric') };
    this.#gateway = await startGateway((name, event) => this.#instances.get(name).invoke(event));
    this.#stack = await startStack({ settings: { 'op.issuer': this.#gateway.url, ...keys }, env: { AWS_ENDPOINT_URL_KMS: kmsUrl } });
    const shared = this.#stack.functionsEnv();
    this.#env = {
      ...shared,
      // One RSA key, as in the template and on the other side.
      POSTERN_KEYSTORE_SIGNINGKEYS: shared.POSTERN_KEYSTORE_SIGNINGKEYS.split(',')[0],
      AWS_CA_BUNDLE: certificates.authorityFile,
      AWS_ENDPOINT_URL_DYNAMODB: await behindTls(shared.AWS_ENDPOINT_URL_DYNAMODB, certificates),
      AWS_ENDPOINT_URL_KMS: await behindTls(kmsUrl, certificates),
    };
    this.#client = await this.#stack.registerClient(CLIENT);
    this.#provider = new Provider({ url: this.#gateway.url, apiToken: this.#stack.apiToken });
    this.processes = [];
    for (const name of ['authz-sessions', 'userinfo']) this.processes.push(await this.#hold(name));
    for (const held of this.processes) held.release();
    return this;
  }

  async #hold(name) {
    await this.#instances.get(name)?.close();
    writeHeldScript(binary(`held-${name}`), [binary(name)]);
    const instance = new Instance(`held-${name}`, { env: this.#env });
    this.#instances.set(name, instance);
    instance.start();
    return Held.of(() => instance.logs());
  }

  /** Gives a fresh process of the token function, held, and `firstToken`, which releases it. */
  async prepare() {
    const held = (this.processes[2] = await this.#hold('token'));
    return { held, firstToken: () => (held.release(), this.machineToken()) };
  }

  async machineToken() {
    const headers = { authorization: basic(this.#client.client_id, this.#client.client_secret), 'content-type': 'application/x-www-form-urlencoded' };
    const request = { method: 'POST', path: '/token', headers, body: 'grant_type=client_credentials&scope=api' };
    const { payload, error } = await this.#instances.get('token').invoke(httpEvent({ ...request, host: new URL(this.#gateway.url).host }));
    assert.equal(payload?.statusCode, 200, error ?? payload.body);
    assertSigned(JSON.parse(payload.body).access_token);
  }

  addUser() {
    return firstLogin(this.#provider, this.#client);
  }

  async singleSignOn(user) {
    const { tokens } = await singleSignOn(this.#provider, this.#client, user);
    assertSigned(tokens.access_token, tokens.id_token);
  }

  async stop() {
    this.#gateway.close();
    await Promise.all([...this.#instances.values()].map((instance) => instance.close()));
    await this.#stack.stop();
    this.#wire.close();
  }
}
