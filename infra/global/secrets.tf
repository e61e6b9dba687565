# Every secret is written once, in the home site's Vault. A site in another region reads a replica in its own.

resource "oci_identity_customer_secret_key" "storage" {
  provider     = oci.iam
  for_each     = var.sites
  user_id      = oci_identity_user_capabilities_management.this[each.value.storage.user].user_id
  display_name = each.value.storage.user
}

resource "oci_identity_auth_token" "registry" {
  provider    = oci.iam
  for_each    = var.sites
  user_id     = oci_identity_user_capabilities_management.this[each.value.registry.user].user_id
  description = each.value.registry.user
}

resource "tls_private_key" "dns" {
  count     = var.dns.webhook == null ? 0 : 1
  algorithm = "RSA"
  rsa_bits  = 2048
}

resource "oci_identity_api_key" "dns" {
  provider  = oci.iam
  count     = length(tls_private_key.dns)
  user_id   = oci_identity_user_capabilities_management.this[var.dns.webhook.user].user_id
  key_value = tls_private_key.dns[0].public_key_pem
}

locals {
  credentials = merge(
    { for name, site in var.sites : site.storage.secret => jsonencode({
      accessKeyId     = oci_identity_customer_secret_key.storage[name].id
      secretAccessKey = oci_identity_customer_secret_key.storage[name].key
    }) },
    { for name, site in var.sites : site.registry.secret => jsonencode({ auths = { (site.registry.host) = {
      auth = base64encode("${site.built.object_storage_namespace}/${site.registry.user}:${oci_identity_auth_token.registry[name].token}")
    } } }) },
    { for key in oci_identity_api_key.dns : var.dns.webhook.secret => jsonencode({
      tenancy              = var.tenancy_id
      user                 = key.user_id
      region               = local.home.region
      fingerprint          = key.fingerprint
      privateKey           = tls_private_key.dns[0].private_key_pem
      privateKeyPassphrase = ""
    }) },
  )

  replica_targets = { for name, secret in var.secrets : name => [
    for site in local.other[*] : { targetRegion = site.region, targetVaultId = site.built.vault_id, targetKeyId = site.built.vault_key_id } if secret.replicated
  ] }

  # A placeholder would be synced and used, even as the encryption key. So the user creates these, and until then the
  # ExternalSecret fails in plain sight.
  secret_commands = { for name, secret in var.secrets : name => join(" ", concat(
    ["test -s \"$FILE\" && oci vault secret create-base64 --region ${local.home.region} --compartment-id ${var.compartment_id}"],
    ["--vault-id ${local.home.built.vault_id} --key-id ${local.home.built.vault_key_id} --secret-name=${name}"],
    secret.replicated ? ["--replication-config '${jsonencode({ replicationTargets = local.replica_targets[name] })}'"] : [],
    ["--secret-content-content \"$(printf %s \"$(cat \"$FILE\")\" | base64 | tr -d '\\n')\""],
  )) if secret.filled_by == "user" }
}

# A secret copies itself to the other region as a principal of its own, which starts with no rights.
resource "oci_identity_policy" "secret_replication" {
  provider       = oci.iam
  count          = anytrue(values(var.secrets)[*].replicated) ? 1 : 0
  compartment_id = var.compartment_id
  name           = "${local.home.cluster_name}-secret-replication"
  description    = "Lets the secrets in the Vault of ${local.home.cluster_name} replicate"
  freeform_tags  = var.tags
  statements = [
    for type in ["secret-replication", "vaults", "keys"] :
    "Allow any-user to use ${type} in ${local.scope} where all {request.principal.type = 'vaultsecret', request.principal.compartment.id = '${var.compartment_id}'}"
  ]

  # A new policy takes a while to reach the other region, and the secrets come next.
  provisioner "local-exec" {
    command    = "sleep 120"
    on_failure = continue
  }
}

# The storage encryption key and the first login. Vault makes their values, so Terraform never sees them.
resource "oci_vault_secret" "generated" {
  for_each               = { for name, secret in var.secrets : name => secret if secret.filled_by == "vault" }
  compartment_id         = var.compartment_id
  vault_id               = local.home.built.vault_id
  key_id                 = local.home.built.vault_key_id
  secret_name            = each.key
  enable_auto_generation = true
  freeform_tags          = var.tags

  secret_generation_context {
    generation_type     = "PASSPHRASE"
    generation_template = "SECRETS_DEFAULT_PASSWORD"
    passphrase_length   = 32
  }
  dynamic "replication_config" {
    for_each = local.replica_targets[each.key]
    content {
      replication_targets {
        target_region   = replication_config.value.targetRegion
        target_vault_id = replication_config.value.targetVaultId
        target_key_id   = replication_config.value.targetKeyId
      }
    }
  }

  depends_on = [oci_identity_policy.secret_replication]

  # Every update sends the generation settings again, and a new key would not open the buckets. So there are no updates.
  lifecycle {
    prevent_destroy = true
    ignore_changes  = [enable_auto_generation, secret_generation_context, replication_config, freeform_tags, defined_tags]
  }
}

locals {
  unreplicated = [
    for name, secret in oci_vault_secret.generated : name
    if !alltrue([for target in local.replica_targets[name] : contains(flatten(secret.replication_config[*].replication_targets[*].target_vault_id), target.targetVaultId)])
  ]
}

check "generated_secrets_are_replicated" {
  assert {
    condition = length(local.unreplicated) == 0
    error_message = join("\n", concat(["The other site cannot read ${join(" or ", local.unreplicated)}. After this apply, run:"], [
      for name in local.unreplicated :
      "  oci vault secret update --region ${local.home.region} --secret-id ${oci_vault_secret.generated[name].id} --force --replication-config '${jsonencode({ replicationTargets = local.replica_targets[name] })}'"
    ]))
  }
}

resource "oci_vault_secret" "credential" {
  for_each       = { for name, secret in var.secrets : name => secret if secret.filled_by == "terraform" }
  compartment_id = var.compartment_id
  vault_id       = local.home.built.vault_id
  key_id         = local.home.built.vault_key_id
  secret_name    = each.key
  freeform_tags  = var.tags

  secret_content {
    content_type = "BASE64"
    content      = sensitive(base64encode(local.credentials[each.key]))
  }
  dynamic "replication_config" {
    for_each = local.replica_targets[each.key]
    content {
      replication_targets {
        target_region   = replication_config.value.targetRegion
        target_vault_id = replication_config.value.targetVaultId
        target_key_id   = replication_config.value.targetKeyId
      }
    }
  }

  depends_on = [oci_identity_policy.secret_replication]
}
