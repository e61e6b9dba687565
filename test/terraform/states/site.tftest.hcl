run "site" {
  command = plan

  assert {
    condition     = sort(keys(oci_containerengine_node_pool.this)) == sort(var.expect.pools)
    error_message = "The node pools are not those of this state."
  }
  assert {
    condition     = length(oci_objectstorage_bucket.data) == var.expect.buckets && alltrue([for bucket in oci_objectstorage_bucket.data : bucket.access_type == "NoPublicAccess"])
    error_message = "Each generation has one private bucket."
  }
  assert {
    condition     = length(oci_core_subnet.this) == 7 && length(oci_core_route_table.this) == 3 && length(oci_core_network_security_group.this) == 4
    error_message = "The network is the same in every state: seven subnets, three route tables and four groups."
  }
  assert {
    condition     = [for name, subnet in oci_core_subnet.this : name if !subnet.prohibit_public_ip_on_vnic] == ["balancer", "bastion"]
    error_message = "Only the balancer's and the bastion's subnets are public."
  }
  assert {
    condition     = oci_containerengine_cluster.this.type == "ENHANCED_CLUSTER"
    error_message = "Workload identity needs an enhanced cluster."
  }
}
