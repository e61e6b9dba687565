# Saved as env/infra.json, which is committed. Nothing here may be a secret.

output "compartment_id" { value = var.compartment_id }
output "home_site" { value = var.home_site }
output "steering_policy_id" { value = one(oci_dns_steering_policy.failover[*].id) }
output "steering_addresses" { value = sort(flatten(oci_dns_steering_policy.failover[*].answers[*].rdata)) }

output "nameservers" {
  description = "Delegate the zone to these."
  value       = sort(flatten(local.zones[*].nameservers))
}

output "secret_commands" {
  description = "For each secret that you put in yourself, the command that does it from the file named by FILE."
  value       = local.secret_commands
}

output "functions" {
  description = "By site. Kubernetes RBAC names the function and its dynamic group."
  value       = { for name, region in local.regions : name => region.function if region.function != null }
}

output "sites" {
  description = "What each site has been given, so that synth can tell when this root needs an apply."
  value = { for name, site in var.sites : name => {
    workloads  = keys(site.workloads)
    secrets    = site.vault.reads
    replicas   = local.regions[name].replicas
    replicated = local.regions[name].replicated
  } }
  depends_on = [oci_identity_policy.workloads, oci_vault_secret.generated, oci_vault_secret.credential]
}
