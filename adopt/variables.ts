// The root variables of the vendor's Terraform. Each is mapped, a secret, or not needed.

/** A default also gives the variable's type. Empty text stands for none. */
type Default = string | number | boolean | readonly unknown[] | Readonly<Record<string, unknown>>;

/** The values key that each variable decides, and the vendor's default. */
export const MAPPED = {
  workspace_name: ['env/<site>/', ''],
  cluster_name: ['clusterName', ''],
  region: ['region', ''],
  dr: ['dr', ''],
  dr_use_dedicated_routing: ['dedicatedRouting', false],

  tenancy_ocid: ['oci.tenancyId', ''],
  root_tenancy_ocid: ['oci.tenancyId', ''],
  compartment_ocid: ['oci.compartmentId', ''],
  home_region: ['oci.homeRegion', 'us-phoenix-1'],
  common_tags: ['oci.tags', {}],
  mandatory_tags: ['oci.tags', {}],

  logscale_public_fqdn: ['publicFqdn', ''],
  primary_logscale_hostname: ['host', ''],
  secondary_logscale_hostname: ['host', ''],
  dns_zone_name: ['dns.zone', ''],
  global_logscale_hostname: ['dns.globalHost', ''],
  create_global_dns_zone: ['dns.createZone', false],
  global_dns_record_ttl: ['dns.ttl', 30],
  use_external_health_check: ['dns.healthChecks', false],
  external_dns_enabled: ['dns.externalDns', false],

  cert_issuer_email: ['certificates.email', ''],
  use_own_certificate_for_ingress: ['certificates.existingSecret', false],
  cert_dns01_provider: ['certificates.challenge', ''],
  cert_dns01_webhook_enabled: ['certificates.challenge', false],
  cert_dns01_webhook_mode: ['certificates.challenge', 'auto'],
  cert_dns01_group_name: ['certificates.webhookGroup', 'acme.d-n.be'],
  cert_dns01_webhook_image_repo: ['images.dnsWebhook', 'registry.gitlab.com/dn13/cert-manager-webhook-oci'],
  cert_dns01_webhook_image_tag: ['images.dnsWebhook', '1.4.1'],
  image_pull_secret: ['secrets.imagePullSecret', 'regcred'],

  public_lb_cidrs: ['network.publicLbCidrs', []],
  endpoint_public_access: ['network.apiAccess', false],
  bastion_client_allow_list: ['network.bastionCidrs', []],
  control_plane_allowed_cidrs: ['network.controlPlaneCidrs', []],
  vcn_cidr: ['network.vcnCidr', '10.0.0.0/16'],
  services_cidr: ['network.servicesCidr', '10.96.0.0/16'],
  cluster_endpoint_subnet_cidr: ['network.subnets.endpoint', '10.0.1.0/28'],
  lb_subnet_cidr: ['network.subnets.loadBalancer', '10.0.2.0/24'],
  pods_cidr: ['network.subnets.pods', '10.0.64.0/18'],

  logscale_image_version: ['logscale.version', 'latest'],
  logscale_cluster_size: ['logscale.size', 'small'],
  logscale_cluster_type: ['logscale.topology', 'basic'],
  extra_user_logscale_envvars: ['logscale.env', []],
  provision_kafka_servers: ['kafka.bootstrapServers', true],
  byo_kafka_connection_string: ['kafka.bootstrapServers', ''],
  kubernetes_version: ['kubernetes.version', 'v1.28.0'],
  worker_image_id: ['kubernetes.nodeImageId', ''],

  primary_remote_state_config: ['recoverFrom.site', {}],
  dr_primary_bucket_name: ['recoverFrom.bucket', ''],
  s3_recover_from_bucket: ['recoverFrom.bucket', ''],
  s3_recover_from_region: ['recoverFrom.region', ''],
  s3_recover_from_endpoint_base: ['recoverFrom.endpoint', ''],
  s3_recover_from_replace_bucket: ['recoverFrom.replaceBucket', ''],
  s3_recover_from_replace_region: ['recoverFrom.replaceRegion', ''],

  dr_failover_function_enabled: ['failover.triggers', true],
  dr_failover_function_use_lb_health_metrics: ['failover.triggers', true],
  dr_failover_function_pre_failover_failure_seconds: ['failover.holdOffSeconds', 180],
  dr_failover_function_pod_ready_count: ['failover.readyPods', 1],
  dr_failover_function_pod_ready_timeout: ['failover.readyTimeoutSeconds', 300],
  dr_failover_function_skip_secondary_health_check: ['failover.skipStandbyCheck', false],
  dr_failover_function_log_retention_days: ['failover.logRetentionDays', 30],
  dr_failover_function_memory_mb: ['failover.functionMemoryMb', 256],
  dr_failover_function_alarm_pending_duration: ['failover.alarm.pendingMinutes', 'PT1M'],
  dr_failover_function_alarm_repeat_notification_duration: ['failover.alarm.repeatMinutes', 'PT10M'],
  dr_failover_function_absent_detection_period: ['failover.alarm.absentMinutes', '2m'],
  dr_failover_function_primary_health_check_interval_seconds: ['failover.healthCheck.intervalSeconds', 60],
  dr_primary_health_check_id: ['failover.healthCheck.monitorId', ''],
} as const satisfies Record<string, readonly [key: string, vendorDefault: Default]>;

export type MappedName = keyof typeof MAPPED;

export function isMapped(name: string): name is MappedName {
  return Object.hasOwn(MAPPED, name);
}

export const SECRET_VARIABLES: readonly string[] = ['logscale_license', 'existing_s3_encryption_key'];

const REASONS: Readonly<Record<string, string>> = {
  'Terraform takes your OCI login from its environment, and none belongs in Git': `
    user_ocid user_fingerprint private_key_path config_file_profile`,
  'Argo CD applies the Kubernetes objects, so Terraform never reaches the cluster': `
    kubernetes_api_host kubectl_context create_bastion_sessions ssh_private_key_path`,
  'to log in to nodes, put the key itself in kubernetes.sshPublicKey': 'ssh_public_key_path',
  'a bastion is built, with fixed settings, when network.apiAccess is bastion': `
    provision_bastion enable_bastion_plugin max_session_ttl enable_dns_proxy`,
  'workload identity needs an enhanced cluster, so that is the only kind built': 'oke_cluster_type',
  'LogScale always runs in the namespace logging': 'logscale_namespace',
  "the vendor's code ignores it; nodes follow the pods, or kubernetes.nodes": `
    node_group_definitions enable_cluster_autoscaler`,
  "the vendor's code ignores it and runs 2; see logscale.replicationFactor": 'target_replication_factor',
  "the vendor's code ignores it": `
    resource_name_prefix nginx_ingress_helm_chart_version use_native_webhook cert_dns01_webhook_repo_url
    cert_dns01_webhook_git_ref enable_ingest_dns_steering_policy ingest_dns_zone_id ingest_dns_domain_name
    ingest_dns_ttl ingest_health_check_path ingest_health_check_port dr_remote_state_bucket dr_remote_state_namespace
    dr_remote_state_region dr_remote_state_key dr_remote_state_profile s3_recover_from_encryption_key_secret_name
    s3_recover_from_encryption_key_secret_key`,
  'LogScale manages its own retention, so the bucket has no rules': `
    data_retention_days archive_after_days temp_data_retention_days`,
  'no pre-authenticated URL is made for the bucket': 'par_expiration_time',
  'each release of logscale-dr pins its add-ons': `
    humio_operator_version humio_operator_chart_version strimzi_operator_version strimzi_operator_chart_version
    topo_lvm_chart_version cm_version external_dns_chart_version external_dns_repository`,
  'change an add-on with patches': 'humio_operator_extra_values topo_lvm_controller_replicas',
  'the DNS-01 solver and its Secret have fixed names': 'cert_dns01_solver_name cert_dns01_secret_name',
  'external-dns is limited to dns.zone': 'external_dns_domain_filters',
  'infra/global owns the global name, and finds the zone by dns.zone': 'manage_global_dns global_dns_zone_id',
  "it comes from a site's infra.json": `
    primary_ingest_lb_ip secondary_ingest_lb_ip secondary_remote_state_config function_subnet_ids`,
  'Object Storage is always addressed by path': 's3_recover_from_path_style_access',
  'a monitor is made unless failover.healthCheck.monitorId names yours': `
    dr_failover_function_create_primary_health_check_monitor`,
  "the standby's health is read from its own cluster": 'dr_secondary_health_check_id',
  'the failover engine depends on one fixed value': `
    dr_failover_function_target_node_count dr_failover_function_timeout dr_failover_function_lb_backend_set_name
    dr_failover_function_primary_health_check_path dr_failover_function_primary_health_check_port
    dr_failover_function_primary_health_check_timeout_seconds`,
  'Terraform builds no image; see failover.image': 'dr_failover_function_auto_build_image',
};

/** Why each of the other variables is not needed. */
export const UNNEEDED: ReadonlyMap<string, string> = new Map(
  Object.entries(REASONS).flatMap(([reason, names]) =>
    names
      .trim()
      .split(/\s+/)
      .map((name) => [name, reason]),
  ),
);

export const VARIABLE_NAMES: readonly string[] = [...Object.keys(MAPPED), ...SECRET_VARIABLES, ...UNNEEDED.keys()];
