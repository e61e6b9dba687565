# No grant here follows a role or a generation: the tenancy's home region may be the one that is down.
# A grant is a verb and resource type, and at most one condition.

locals {
  buckets = { for name, site in var.sites : name => {
    for use, names in { reads = site.storage.reads, writes = site.storage.writes } :
    use => "any {${join(", ", [for bucket in names : "target.bucket.name = ${endswith(bucket, "*") ? "/${bucket}/" : "'${bucket}'"}"])}}"
  } }

  zone_grants = var.dns.zone == null ? [] : [
    { to = "inspect dns-zones", where = null },
    { to = "use dns-zones", where = "target.dns-zone.name = '${var.dns.zone}'" },
    { to = "manage dns-records", where = "target.dns-zone.name = '${var.dns.zone}'" },
  ]

  # What the function and the watcher both need.
  failover_grants = { for name, site in var.sites : name => concat(
    [for policy in oci_dns_steering_policy.failover : { to = "use dns-steering-policies", where = "target.dns-steering-policy.id = '${policy.id}'" }],
    [{ to = "inspect objects", where = local.buckets[name].reads }],
  ) }

  workload_grants = { for name, site in var.sites : name => {
    watcher      = local.failover_grants[name]
    external_dns = local.zone_grants
    vault_reader = [
      { to = "read vaults", where = "target.vault.id = '${var.sites[site.vault.site].built.vault_id}'" },
      { to = "read secret-bundles", where = "any {${join(", ", formatlist("target.secret.name = '%s'", site.vault.reads))}}" },
    ]
  } }

  # For what cannot use workload identity. Each holds one credential, which leaves OCI's second slot for rotation.
  users = merge(
    { for name, site in var.sites : site.storage.user => {
      purpose    = "LogScale on ${site.cluster_name}: writes its own buckets and reads its peer's"
      credential = "s3-key"
      grants = [
        { to = "read buckets", where = local.buckets[name].reads },
        { to = "read objects", where = local.buckets[name].reads },
        { to = "manage objects", where = local.buckets[name].writes },
      ]
    } },
    { for site in var.sites : site.registry.user => {
      purpose    = "Pulls the failover image on ${site.cluster_name}"
      credential = "auth-token"
      grants     = [{ to = "read repos", where = "target.repo.name = '${site.registry.repository}'" }]
    } },
    { for webhook in var.dns.webhook[*] : webhook.user => {
      purpose    = "Answers DNS-01 challenges"
      credential = "api-key"
      grants     = local.zone_grants
    } },
  )
}

resource "oci_identity_user" "this" {
  provider       = oci.iam
  for_each       = local.users
  compartment_id = var.tenancy_id
  name           = each.key
  description    = each.value.purpose
  email          = var.user_email == null ? null : replace(var.user_email, "@", "+${each.key}@")
  freeform_tags  = var.tags
}

resource "oci_identity_user_capabilities_management" "this" {
  provider                     = oci.iam
  for_each                     = local.users
  user_id                      = oci_identity_user.this[each.key].id
  can_use_customer_secret_keys = each.value.credential == "s3-key"
  can_use_auth_tokens          = each.value.credential == "auth-token"
  can_use_api_keys             = each.value.credential == "api-key"
  can_use_console_password     = false
  can_use_smtp_credentials     = false
}

resource "oci_identity_group" "this" {
  provider       = oci.iam
  for_each       = local.users
  compartment_id = var.tenancy_id
  name           = each.key
  description    = each.value.purpose
  freeform_tags  = var.tags
}

resource "oci_identity_user_group_membership" "this" {
  provider = oci.iam
  for_each = local.users
  user_id  = oci_identity_user.this[each.key].id
  group_id = oci_identity_group.this[each.key].id
}

resource "oci_identity_policy" "user" {
  provider       = oci.iam
  for_each       = local.users
  compartment_id = var.compartment_id
  name           = each.key
  description    = each.value.purpose
  freeform_tags  = var.tags
  statements = [for grant in each.value.grants : join(" ", compact([
    "Allow group id ${oci_identity_group.this[each.key].id} to ${grant.to} in ${local.scope}",
    grant.where == null ? "" : "where ${grant.where}",
  ]))]
}

resource "oci_identity_policy" "workloads" {
  provider       = oci.iam
  for_each       = { for name, site in var.sites : name => site if length(site.workloads) > 0 }
  compartment_id = var.compartment_id
  name           = "${each.value.cluster_name}-workloads"
  description    = "ServiceAccounts on ${each.value.cluster_name}"
  freeform_tags  = var.tags
  statements = flatten([for workload, account in each.value.workloads : [
    for grant in local.workload_grants[each.key][workload] : "Allow any-user to ${grant.to} in ${local.scope} where all {${join(", ", compact([
      "request.principal.type = 'workload'",
      "request.principal.cluster_id = '${each.value.built.cluster_id}'",
      "request.principal.namespace = '${account.namespace}'",
      "request.principal.service_account = '${account.name}'",
      grant.where,
    ]))}}"
  ]])
}
