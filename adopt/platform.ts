// What a cluster stands on: its account, network and certificate.
import { contains, coversEverything, parseCidr } from '../model/cidr.js';
import { isRecord } from '../model/json.js';
import { quote } from '../model/problem.js';
import { subnetsOf } from '../model/subnets.js';
import { scalarText, type Cluster } from './cluster.js';
import { fits, type Draft } from './draft.js';
import { mayBeSecret } from './environment.js';
import { giver } from './roles.js';
import { MAPPED } from './variables.js';

export function mapAccount(draft: Draft, peer: Draft | undefined): void {
  const tenancy = giver('tenancy_ocid', draft, peer).gives('tenancy_ocid') ? 'tenancy_ocid' : 'root_tenancy_ocid';
  for (const name of [tenancy, 'home_region'] as const) draft.copy(name, giver(name, draft, peer));
  if (tenancy === 'tenancy_ocid') draft.skip(['root_tenancy_ocid'], 'tenancy_ocid names the tenancy');
  draft.need('tenancy_ocid', false);
  mapCompartment(draft, peer);

  for (const name of ['common_tags', 'mandatory_tags'] as const) {
    const tags = draft.cluster.value(name);
    for (const [key, written] of Object.entries(isRecord(tags) ? tags : {})) {
      const value = scalarText(written);
      const leaveOut = (why: string): void => draft.note(name, `The tag ${quote(key)} is left out.`, why);
      if (value === undefined || !fits('oci.tags', { [key]: value })) {
        leaveOut('A free-form tag has an ASCII key with no dot or space, and up to 256 characters of text.');
      } else if (mayBeSecret(draft.cluster, key, value)) leaveOut('It looks like a secret.');
      else draft.set(['oci', 'tags', key], value);
    }
  }
}

function mapCompartment(draft: Draft, peer: Draft | undefined): void {
  const name = 'compartment_ocid';
  if (new Set([giver(name, draft, peer), giver(name, peer ?? draft, draft)].map((one) => one.text(name))).size === 1) {
    draft.copy(name, giver(name, draft, peer));
    return draft.need(name, false);
  }
  draft.skip([name], 'each infra.json names its own');
  const advice = 'The manifests do not need it, but infra/site and infra/global build a pair in one compartment.';
  draft.note(name, 'The sites are in different compartments, so oci.compartmentId is left out.', advice);
}

const SUBNETS = [
  ['cluster_endpoint_subnet_cidr', 'endpoint'],
  ['lb_subnet_cidr', 'loadBalancer'],
  ['pods_cidr', 'pods'],
] as const;

export function mapNetwork(draft: Draft): void {
  const { cluster } = draft;
  const ranges = ['public_lb_cidrs', 'bastion_client_allow_list', 'control_plane_allowed_cidrs'] as const;
  for (const name of [...ranges, 'vcn_cidr', 'services_cidr'] as const) draft.copy(name);
  const isPublic = cluster.flag('endpoint_public_access');
  draft.copy('endpoint_public_access', cluster, isPublic ? 'public' : 'bastion');
  draft.need('public_lb_cidrs');
  if (cluster.list('public_lb_cidrs').length > 0 && isRestricted(cluster)) {
    const message = "network.publicLbCidrs will be enforced; the vendor's balancer also opens its ports to everyone.";
    draft.note('public_lb_cidrs', message, 'Check that it has every user and log shipper.');
  }
  draft.need(isPublic ? 'control_plane_allowed_cidrs' : 'bastion_client_allow_list');

  const vcnCidr = cluster.text('vcn_cidr');
  const usual = subnetsOf({ vcnCidr, subnets: {} });
  for (const [name, subnet] of SUBNETS) {
    const [vcn, range] = [parseCidr(vcnCidr), parseCidr(cluster.text(name))];
    // A default that lies outside the VCN cannot be what is running.
    const possible = cluster.gives(name) || (vcn && range && contains(vcn, range));
    if (possible && cluster.text(name) !== usual[subnet]) draft.copy(name);
  }
}

function isRestricted(cluster: Cluster): boolean {
  return !coversEverything(cluster.list('public_lb_cidrs').map(String));
}

const ISSUER = [
  'cert_issuer_email',
  'cert_dns01_provider',
  'cert_dns01_webhook_enabled',
  'cert_dns01_webhook_mode',
  'cert_dns01_group_name',
  'cert_dns01_webhook_image_repo',
  'cert_dns01_webhook_image_tag',
] as const;

export function mapCertificate(draft: Draft, peer: Draft | undefined): void {
  const { cluster } = draft;
  if (cluster.flag('use_own_certificate_for_ingress')) {
    draft.set('certificates.existingSecret', `${cluster.text('cluster_name') || draft.name}-tls-certificate`);
    return draft.skip(ISSUER, 'you bring your own certificate');
  }
  draft.copy('cert_issuer_email', giver('cert_issuer_email', draft, peer));
  draft.need('cert_issuer_email');
  draft.copy('cert_dns01_group_name');
  const image = ['cert_dns01_webhook_image_repo', 'cert_dns01_webhook_image_tag'] as const;
  if (image.some((name) => cluster.text(name) !== MAPPED[name][1])) {
    const reference = image.map((name) => cluster.text(name)).join(':');
    const given = image.find((name) => cluster.gives(name)) ?? image[0];
    if (fits('images.dnsWebhook', reference)) draft.set('images.dnsWebhook', reference);
    else draft.keepOurs(given, 'An image must be fully qualified, with a tag other than latest.');
  }

  if (cluster.text('cert_dns01_provider') === 'oci' && cluster.flag('cert_dns01_webhook_enabled')) {
    if (cluster.text('cert_dns01_webhook_mode') === 'always') draft.set('certificates.challenge', 'dns01');
    return;
  }
  if (draft.get('dr') === 'none' && !draft.text('publicFqdn').endsWith(`.${draft.text('dns.zone')}`)) {
    return draft.set('certificates.challenge', 'http01', { comment: 'dns01 needs dns.zone' });
  }
  if (draft.get('dr') !== 'none' || isRestricted(cluster)) {
    draft.note(
      'cert_dns01_webhook_enabled',
      'The certificate moves from HTTP-01 to DNS-01.',
      'HTTP-01 fails on a standby and behind an allow-list. DNS-01 needs an API key for the zone: see docs/secrets.md.',
    );
  }
}
