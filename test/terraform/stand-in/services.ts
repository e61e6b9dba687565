// What each service generates, answers and refuses. It is written from Oracle's documentation, not from a tenancy.
import { randomUUID } from 'node:crypto';
import { stringify } from 'yaml';
import { may } from '../policies.js';
import type { Tenancy } from './tenancy.js';

export const NAMESPACE = 'standin';
export const SERVICES_CIDR = 'all-ord-services-in-oracle-services-network';
/** Starts every value that must stay out of an output. */
export const SECRET = 'secret-value-';
export const CLUSTER_CA = Buffer.alloc(1300, 'c').toString('base64');

const secret = () => `${SECRET}${randomUUID()}`;
const nextHost = (tenancy: Tenancy, type: string) => (tenancy.all(type).length + 1) * 10;
const nameservers = [1, 2, 3, 4].map((number) => ({ hostname: `ns${number}.example.net` }));

export const GENERATED: Record<string, (tenancy: Tenancy, region: string) => object> = {
  oci_core_public_ip: (tenancy) => ({ ip_address: `192.0.2.${nextHost(tenancy, 'oci_core_public_ip')}` }),
  oci_core_nat_gateway: (tenancy) => ({ nat_ip: `198.51.100.${nextHost(tenancy, 'oci_core_nat_gateway')}` }),
  oci_containerengine_cluster: () => ({ endpoints: [{ private_endpoint: '10.0.1.5:6443' }] }),
  oci_kms_vault: (_, region) => ({ management_endpoint: `https://management.kms.${region}.example` }),
  oci_dns_zone: () => ({ nameservers }),
  oci_identity_customer_secret_key: () => ({ key: secret() }),
  oci_identity_auth_token: () => ({ token: secret() }),
  oci_identity_api_key: () => ({ fingerprint: '00:11:22' }),
  oci_vault_secret: () => ({ current_version_number: '1' }),
  tls_private_key: () => ({ private_key_pem: secret(), public_key_pem: 'public' }),
};

export const LOOKUPS: Record<string, (tenancy: Tenancy, region: string, config: any) => object> = {
  oci_objectstorage_namespace: () => ({ namespace: NAMESPACE }),
  oci_core_services: () => ({
    services: [
      { id: 'ocid1.service.oc1..storage', cidr_block: 'oci-ord-objectstorage' },
      { id: 'ocid1.service.oc1..all', cidr_block: SERVICES_CIDR },
    ],
  }),
  oci_identity_availability_domains: ({ domains }, region) => ({
    availability_domains: Array.from({ length: domains }, (_, index) => ({ name: `${region}-AD-${index + 1}` })),
  }),
  oci_core_shapes: (tenancy, _, { availability_domain }) => ({
    shapes: tenancy.shapesIn(availability_domain).map((name) => ({ name })),
  }),
  oci_containerengine_node_pool_option: ({ nodeImages }, region) => ({
    sources: nodeImages.map((name) => ({
      source_name: name,
      image_id: `ocid1.image.oc1.${region}.${name.replace(/\W/g, '').toLowerCase()}`,
    })),
  }),
  oci_containerengine_cluster_kube_config: (tenancy, region, { cluster_id }) => {
    const [{ private_endpoint }] = tenancy.read(region, 'oci_containerengine_cluster', cluster_id).endpoints;
    const cluster = { server: `https://${private_endpoint}`, 'certificate-authority-data': CLUSTER_CA };
    return { content: stringify({ clusters: [{ name: 'cluster', cluster }] }) };
  },
  oci_dns_zones: (tenancy, _, { name }) => ({
    zones: tenancy.all('oci_dns_zone').filter((zone) => zone.name === name),
  }),
  oci_load_balancer_load_balancers: ({ balancers }, region) => ({
    load_balancers: balancers
      .filter((balancer) => balancer.region === region)
      .map(({ id, state, address }) => ({ id, state, ip_address_details: [{ ip_address: address }] })),
  }),
  oci_artifacts_container_images: ({ images }, region, { repository_name }) => ({
    container_image_collection: [
      { items: images.filter((image) => image.region === region && image.repository === repository_name) },
    ],
  }),
};

type Rule = (tenancy: Tenancy, region: string, values: any, isNew: boolean) => string | false | undefined;

const uniqueName =
  (type: string): Rule =>
  (tenancy, _, { name }, isNew) =>
    isNew && tenancy.named(type, name) && `${name} exists`;

export const RULES: Record<string, Rule> = {
  oci_identity_user: uniqueName('oci_identity_user'),
  oci_identity_group: uniqueName('oci_identity_group'),
  oci_identity_policy: uniqueName('oci_identity_policy'),
  oci_identity_dynamic_group: uniqueName('oci_identity_group'),
  oci_ons_notification_topic: uniqueName('oci_ons_notification_topic'),
  oci_objectstorage_bucket: uniqueName('oci_objectstorage_bucket'),
  oci_core_subnet: (_, __, { dns_label }) => !/^[a-z][a-z0-9]{0,14}$/.test(dns_label) && 'bad dns_label',
  oci_containerengine_node_pool: (tenancy, _, { node_shape, node_config_details: [{ placement_configs }] }) =>
    placement_configs.some(
      (place: { availability_domain: string }) => !tenancy.shapesIn(place.availability_domain).includes(node_shape),
    ) && 'a domain lacks the shape',
  oci_vault_secret: (
    tenancy,
    _,
    { secret_name, compartment_id, replication_config, enable_auto_generation },
    isNew,
  ) => {
    const itself = { 'request.principal.type': 'vaultsecret', 'request.principal.compartment.id': compartment_id };
    if (replication_config?.length > 0 && !may(tenancy, itself, 'use secret-replication'))
      return 'it may not replicate';
    // Not a refusal of OCI's, but the update might give the key a new value.
    if (!isNew) return enable_auto_generation && `${secret_name} would be generated again`;
    return (
      tenancy.deleted.some(({ values }) => values.secret_name === secret_name) && `${secret_name} is pending deletion`
    );
  },
  oci_objectstorage_replication_policy: (tenancy, region, policy) => {
    const exists = (name: string, where: string) =>
      tenancy.all('oci_objectstorage_bucket', where).some((bucket) => bucket.name === name);
    const statements = tenancy.all('oci_identity_policy').flatMap((one) => one.statements);
    if (!exists(policy.bucket, region)) return 'no such source bucket';
    if (!exists(policy.destination_bucket_name, policy.destination_region_name)) return 'no such destination bucket';
    return !statements.some((one) => one.includes(`service objectstorage-${region} `)) && 'the service has no policy';
  },
  oci_dns_steering_policy: (_, __, { answers, rules }) => {
    const priorities = rules[1]?.default_answer_data ?? [];
    const ranked = (answer: any) =>
      priorities.some((data: any) => data.answer_condition === `answer.pool == '${answer.pool}'`);
    if (rules.map((rule: any) => rule.rule_type).join() !== 'FILTER,PRIORITY,LIMIT') return 'not a FAILOVER template';
    if (!answers.every(ranked)) return 'a pool has no priority';
    return new Set(priorities.map((data: any) => data.value)).size !== priorities.length && 'priorities repeat';
  },
  oci_functions_function: ({ images }, region, { image, image_digest, config }) => {
    const runs = (one: (typeof images)[number]) =>
      one.region === region && one.digest === image_digest && image.endsWith(`/${one.repository}:${one.version}`);
    if (!images.some(runs)) return `${image} is not in this region's registry`;
    return Object.entries(config).flat().join('').length > 4096 && 'the configuration is over 4 KB';
  },
};
