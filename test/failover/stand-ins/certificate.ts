import { makeCertificate } from '../../support/certificate.js';

const inDays = (days: number) => new Date(Date.now() + days * 86_400_000);

/** What a TLS server for `host` needs. The certificate is its own CA. */
export function certificateFor(host: string, days = 90) {
  const { pem, privateKey } = makeCertificate(host, inDays(-30), inDays(days));
  return { cert: pem, key: privateKey.export({ type: 'pkcs8', format: 'pem' }).toString() };
}
