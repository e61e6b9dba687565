import { coversEverything } from '../cidr.js';
import { error, quote, warning, type Problem } from '../problem.js';
import type { Site } from '../site.js';

/** A certificate's common name holds no more. */
const MAX_CERTIFIED_NAME = 64;

export function* hostRules({ values, locate, role, state, fqdn, challenge, publishedNames }: Site): Generator<Problem> {
  const { dns, host, certificates } = values;
  const missing = (key: string, because: string, fix: string): Problem =>
    error(locate(key), `${key} is missing, and ${because}.`, fix);

  if (state.paired) {
    const because = `dr is ${role}`;
    if (!dns.zone) yield missing('dns.zone', because, 'Set it to the OCI DNS zone, in env/common.yaml.');
    if (!dns.globalHost) yield missing('dns.globalHost', because, 'Set it to the name users call, in env/common.yaml.');
    if (!host) yield missing('host', because, "Set it to this site's own name in the zone.");
  } else if (!values.publicFqdn) {
    yield error(locate('dr'), 'dr is none, but publicFqdn is missing.', 'Set it to the full name that users call.');
  }
  if (host && host === dns.globalHost) {
    const fix = 'The steering policy owns that name. Give the site a name of its own.';
    yield error(locate('host'), `host is ${quote(host)}, the same as dns.globalHost.`, fix);
  }
  if (!challenge) return;

  const hostKey = state.paired ? 'dns.globalHost' : 'publicFqdn';
  for (const name of new Set([fqdn, ...publishedNames])) {
    if (name.length <= MAX_CERTIFIED_NAME) continue;
    const message = `${quote(name)} has ${name.length} characters, and a certificate's name holds ${MAX_CERTIFIED_NAME}.`;
    yield error(locate(name === fqdn ? hostKey : 'host'), message, 'Shorten it, or set certificates.existingSecret.');
  }
  if (!certificates.email) {
    yield missing('certificates.email', 'the ACME account needs one', 'Set it, or set certificates.existingSecret.');
  }
  if (challenge === 'dns01' && !state.paired && fqdn && !`.${fqdn}`.endsWith(`.${dns.zone}`)) {
    const message = `publicFqdn is ${quote(fqdn)} and dns.zone is ${quote(dns.zone)}, so DNS-01 cannot prove the name.`;
    yield error(locate('publicFqdn'), message, 'Set dns.zone to its OCI DNS zone, or set certificates.existingSecret.');
  }
  if (challenge === 'http01' && !coversEverything(values.network.publicLbCidrs)) {
    const message = "certificates.challenge is http01, but network.publicLbCidrs keeps Let's Encrypt out.";
    yield warning(locate('certificates.challenge'), message, 'No certificate will be issued. Use auto or dns01.');
  }
  if (challenge === 'http01' && state.armed) {
    const message = 'certificates.challenge is http01, which a standby cannot pass until it holds the global name.';
    yield warning(
      locate('certificates.challenge'),
      message,
      'It would fail over with no certificate. Use auto or dns01.',
    );
  }
}
