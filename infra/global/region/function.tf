# A standby's failover function. It appears at the first apply that finds its image, and goes at the first apply after
# promotion. The engine's other settings are in a ConfigMap, so Argo CD changes them with no apply.

data "oci_artifacts_container_images" "failover" {
  count                     = local.settings == null ? 0 : 1
  compartment_id            = var.pair.tenancy_id
  compartment_id_in_subtree = true
  repository_name           = local.settings.image.repository
  state                     = "AVAILABLE"
}

locals {
  settings = var.site.function

  pushed = flatten([for wanted in local.settings[*].image : [
    for found in flatten(data.oci_artifacts_container_images.failover[0].container_image_collection[*].items) :
    { image = var.site.image, image_digest = found.digest }
    if found.version == wanted.tag && coalesce(wanted.digest, found.digest) == found.digest
  ]])
  # After an upgrade the new tag may not have been pushed yet. The old function is better than none.
  images    = concat(local.pushed, [for settings in local.settings[*] : settings.deployed if settings.deployed.image != null])
  functions = min(length(local.images), 1)

  kube_cluster = one([for config in data.oci_containerengine_cluster_kube_config.private : yamldecode(config.content).clusters[0].cluster])
}

check "image_is_pushed" {
  assert {
    condition     = local.settings == null || length(local.pushed) > 0
    error_message = "${var.site.image} is not in the registry, so the function of ${var.site.cluster_name} is missing or out of date. Push it, and apply again."
  }
}

data "oci_containerengine_cluster_kube_config" "private" {
  count      = local.functions
  cluster_id = var.site.built.cluster_id
  endpoint   = "PRIVATE_ENDPOINT"
}

resource "oci_functions_application" "failover" {
  count                      = local.functions
  compartment_id             = var.pair.compartment_id
  display_name               = local.settings.name
  shape                      = "GENERIC_X86"
  subnet_ids                 = [var.site.built.function_subnet_id]
  network_security_group_ids = [oci_core_network_security_group.function[0].id]
  freeform_tags              = var.pair.tags
}

resource "oci_functions_function" "failover" {
  count              = local.functions
  application_id     = oci_functions_application.failover[0].id
  display_name       = local.settings.name
  image              = local.images[0].image
  image_digest       = local.images[0].image_digest
  memory_in_mbs      = local.settings.memory_mb
  timeout_in_seconds = 300
  freeform_tags      = var.pair.tags

  config = merge(
    {
      LOGSCALE_DR_REGION                = var.site.region
      LOGSCALE_DR_REALM                 = local.settings.realm
      LOGSCALE_DR_CLUSTER_ID            = var.site.built.cluster_id
      LOGSCALE_DR_API_SERVER            = local.kube_cluster.server
      LOGSCALE_DR_API_CA                = local.kube_cluster.certificate-authority-data
      LOGSCALE_DR_NAMESPACE             = local.settings.namespace
      LOGSCALE_DR_METRIC_COMPARTMENT_ID = var.pair.compartment_id
    },
    { for mode, alarm in local.alarms : alarm.id_variable => oci_monitoring_alarm.peer_down[mode].id },
    { for mode, alarm in local.alarms : alarm.target_variable => alarm.target },
  )
}

resource "oci_logging_log_group" "function" {
  count          = local.functions
  compartment_id = var.pair.compartment_id
  display_name   = local.settings.name
  freeform_tags  = var.pair.tags
}

resource "oci_logging_log" "function" {
  count              = local.functions
  log_group_id       = oci_logging_log_group.function[0].id
  display_name       = local.settings.name
  log_type           = "SERVICE"
  is_enabled         = true
  retention_duration = local.settings.log_retention_days
  freeform_tags      = var.pair.tags
  configuration {
    compartment_id = var.pair.compartment_id
    source {
      source_type = "OCISERVICE"
      service     = "functions"
      category    = "invoke"
      resource    = oci_functions_application.failover[0].id
    }
  }
}

resource "oci_identity_dynamic_group" "function" {
  provider       = oci.iam
  count          = local.functions
  compartment_id = var.pair.tenancy_id
  name           = local.settings.name
  description    = "The failover function of ${var.site.cluster_name}"
  matching_rule  = "ALL {resource.type = 'fnfunc', resource.id = '${oci_functions_function.failover[0].id}'}"
  freeform_tags  = var.pair.tags
}

# What it may do inside the cluster is a Role, which the charts render.
resource "oci_identity_policy" "function" {
  provider       = oci.iam
  count          = local.functions
  compartment_id = var.pair.compartment_id
  name           = local.settings.name
  description    = "The failover function of ${var.site.cluster_name}"
  freeform_tags  = var.pair.tags
  statements = [
    for grant in concat(var.failover_grants, [
      { to = "use clusters", where = "target.cluster.id = '${var.site.built.cluster_id}'" },
      { to = "read metrics", where = "any {${join(", ", formatlist("target.metrics.namespace = '%s'", values(local.modes)[*].namespace))}}" },
    ]) :
    "Allow dynamic-group id ${oci_identity_dynamic_group.function[0].id} to ${grant.to} in ${var.pair.scope} where ${grant.where}"
  ]
}
