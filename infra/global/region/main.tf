# What one site needs that depends on the other. It is a module because each site has its own region's provider.

terraform {
  required_providers {
    oci = { source = "oracle/oci", configuration_aliases = [oci.peer, oci.iam] }
  }
}

variable "pair" {
  description = "What both sites share."
  type        = object({ tenancy_id = string, compartment_id = string, scope = string, tags = map(string), status_path = string })
}

variable "site" {
  description = "One of the root's `sites`."
  type        = any
}

variable "peer" {
  description = "The other, or null."
  type        = any
}

variable "failover_grants" {
  description = "What any failover engine on this site may do."
  type        = list(object({ to = string, where = string }))
}

output "replicas" { value = [for bucket in oci_objectstorage_bucket.replica : bucket.name] }
output "replicated" { value = [for policy in oci_objectstorage_replication_policy.this : policy.bucket] }

output "function" {
  value = one([for function in oci_functions_function.failover : {
    function_id      = function.id
    dynamic_group_id = oci_identity_dynamic_group.function[0].id
    image            = function.image
    image_digest     = function.image_digest
    balancer_id      = local.balancer_id
    alarms           = keys(oci_monitoring_alarm.peer_down)
  }])
  depends_on = [oci_ons_subscription.function, oci_identity_policy.function]
}
