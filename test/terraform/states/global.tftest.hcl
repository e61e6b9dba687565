run "global" {
  command = plan

  assert {
    condition     = sort([for answer in flatten(oci_dns_steering_policy.failover[*].answers) : answer.name if !answer.is_disabled]) == sort(var.expect.enabled)
    error_message = "A new policy enables only the serving site."
  }
  assert {
    condition     = alltrue([for policy in oci_dns_steering_policy.failover : join(" ", policy.rules[*].rule_type) == "FILTER PRIORITY LIMIT" && policy.ttl == 30])
    error_message = "The policy is FILTER, PRIORITY and LIMIT, with a TTL of 30."
  }
  assert {
    condition     = sort(keys(output.functions)) == sort(var.expect.functions)
    error_message = "Only a standby has a function."
  }
  assert {
    condition     = oci_vault_secret.generated["logscale-storage-encryption-key"].enable_auto_generation && length(oci_vault_secret.generated["logscale-storage-encryption-key"].secret_content) == 0
    error_message = "Vault generates the encryption key, in every state."
  }
}
