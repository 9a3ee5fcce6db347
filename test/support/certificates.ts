import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A self-signed certificate for localhost and 127.0.0.1. A child trusts it through NODE_EXTRA_CA_CERTS. */
export function makeCertificate(directory: string) {
  const certPath = join(directory, 'cert.pem');
  const keyPath = join(directory, 'key.pem');
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2';
  const names = '-subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1';
  execFileSync('openssl', [...`${request} ${names}`.split(' '), '-keyout', keyPath, '-out', certPath], {
    stdio: 'pipe',
  });
  return { certPath, keyPath, cert: readFileSync(certPath), key: readFileSync(keyPath) };
}
