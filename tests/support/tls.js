// Certificates of the test's own, and TLS in front of a local server.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import tls from 'node:tls';

import { tempDir } from './process.js';

/** A chain like that of AWS's services: an RSA-2048 root, an intermediate, and a server's certificate for `names`. */
export function makeCertificates(names = 'DNS:localhost,IP:127.0.0.1') {
  const cwd = tempDir();
  const issue = (name, issuer, ...extensions) => {
    const own = ['-newkey', 'rsa:2048', '-noenc', '-subj', `/CN=${name}`, '-keyout', `${name}.key`, '-out', `${name}.pem`];
    const signer = issuer ? ['-CA', `${issuer}.pem`, '-CAkey', `${issuer}.key`] : [];
    execFileSync('openssl', ['req', '-x509', ...own, ...signer, ...extensions.flatMap((one) => ['-addext', one])], { cwd, stdio: 'pipe' });
  };
  issue('root');
  issue('intermediate', 'root');
  issue('server', 'intermediate', `subjectAltName=${names}`, 'basicConstraints=CA:FALSE');
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  return { authorityFile: join(cwd, 'root.pem'), authority: read('root.pem'), key: read('server.key'), cert: read('server.pem') + read('intermediate.pem') };
}

/** Gives an https URL that leads to `target`. It has a name, so a caller pays for a look-up too. */
export async function behindTls(target, options, onHandshake) {
  const server = tls.createServer({ ...options, noDelay: true }, (outer) => {
    onHandshake?.();
    const inner = net.connect({ host: '127.0.0.1', port: new URL(target).port, noDelay: true });
    outer.pipe(inner).pipe(outer);
    for (const [one, other] of [[outer, inner], [inner, outer]]) one.on('error', () => {}).on('close', () => other.destroy());
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `https://localhost:${server.address().port}`;
}
