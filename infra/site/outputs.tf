# Saved as env/<site>/infra.json, which is committed. Nothing here may be a secret.

locals {
  session_seconds = 10800
  api_address     = oci_containerengine_cluster.this.endpoints[0].private_endpoint
}

output "cluster_name" { value = oci_containerengine_cluster.this.name }
output "region" { value = var.region }
output "compartment_id" { value = var.compartment_id }
output "cluster_id" { value = oci_containerengine_cluster.this.id }
output "kubernetes_version" { value = oci_containerengine_cluster.this.kubernetes_version }
output "node_image_id" { value = local.node_image_id }
output "node_pools" {
  value      = var.node_pools
  depends_on = [oci_containerengine_node_pool.this]
}

output "vcn_id" { value = oci_core_vcn.this.id }
output "nat_ip" { value = oci_core_nat_gateway.this.nat_ip }
output "load_balancer_ip" { value = oci_core_public_ip.balancer.ip_address }
output "load_balancer_subnet_id" { value = oci_core_subnet.this["balancer"].id }
output "function_subnet_id" { value = oci_core_subnet.this["pods"].id }
output "load_balancer_nsg_id" { value = oci_core_network_security_group.this["public-lb"].id }
output "worker_nsg_id" { value = oci_core_network_security_group.this["worker"].id }
output "api_nsg_id" { value = oci_core_network_security_group.this["api-endpoint"].id }
output "client_cidrs" {
  value      = local.clients
  depends_on = [oci_core_network_security_group_security_rule.this]
}

output "object_storage_namespace" { value = data.oci_objectstorage_namespace.tenancy.namespace }
output "buckets" { value = [for bucket in oci_objectstorage_bucket.data : bucket.name] }
output "vault_id" { value = oci_kms_vault.this.id }
output "vault_key_id" { value = oci_kms_key.secrets.id }

output "kubeconfig_command" {
  description = "Adds a kubectl context named after the cluster."
  value = join(" && ", compact([
    "oci ce cluster create-kubeconfig --region ${var.region} --cluster-id ${oci_containerengine_cluster.this.id} --token-version 2.0.0 --kube-endpoint ${local.public_api ? "PUBLIC" : "PRIVATE"}_ENDPOINT",
    local.public_api ? "" : "kubectl config set-cluster \"$(kubectl config view --minify -o 'jsonpath={.clusters[0].name}')\" --server https://127.0.0.1:${var.api_access.tunnel_port}",
    "kubectl config rename-context \"$(kubectl config current-context)\" ${var.cluster_name}",
  ]))
}

output "tunnel_command" {
  description = "Opens a bastion session and holds the tunnel to the Kubernetes API. SSH_KEY names your private key."
  value = one([for bastion in oci_bastion_bastion.this : join(" && ", [
    "key=$${SSH_KEY:-$HOME/.ssh/id_rsa}",
    "session=$(oci bastion session create-port-forwarding --region ${var.region} --bastion-id ${bastion.id} --target-private-ip ${split(":", local.api_address)[0]} --target-port 6443 --session-ttl ${local.session_seconds} --ssh-public-key-file \"$key.pub\" --wait-for-state SUCCEEDED --query 'data.resources[0].identifier' --raw-output)",
    "ssh -i \"$key\" -N -o ServerAliveInterval=30 -o ExitOnForwardFailure=yes -L 127.0.0.1:${var.api_access.tunnel_port}:${local.api_address} \"$session@host.bastion.${var.region}.oci.oraclecloud.com\"",
  ])])
}
