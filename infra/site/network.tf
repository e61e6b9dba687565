data "oci_core_services" "region" {}

locals {
  anywhere   = "0.0.0.0/0"
  services   = one([for service in data.oci_core_services.region.services : service if startswith(service.cidr_block, "all-")])
  public_api = var.api_access.mode == "public"

  internet_route = { to = local.anywhere, type = "CIDR_BLOCK", via = oci_core_internet_gateway.this.id }
  route_tables = {
    public           = [local.internet_route]
    bastion-enhanced = [local.internet_route]
    private = [
      { to = local.anywhere, type = "CIDR_BLOCK", via = oci_core_nat_gateway.this.id },
      { to = local.services.cidr_block, type = "SERVICE_CIDR_BLOCK", via = oci_core_service_gateway.this.id },
    ]
  }

  subnets = {
    balancer = { name = "lb-subnet", routes = "public" }
    bastion  = { name = "bastion-subnet", routes = "bastion-enhanced" }
    endpoint = { name = "cluster-endpoint-subnet", routes = local.public_api ? "public" : "private" }
    nodes1   = { name = "node-pool-ad1", routes = "private" }
    nodes2   = { name = "node-pool-ad2", routes = "private" }
    nodes3   = { name = "node-pool-ad3", routes = "private" }
    pods     = { name = "pod-subnet", routes = "private" }
  }
}

resource "oci_core_vcn" "this" {
  compartment_id = var.compartment_id
  display_name   = "${var.cluster_name}-vcn"
  cidr_blocks    = [var.network.vcn_cidr]
  dns_label      = "logscale"
  freeform_tags  = var.tags
}

resource "oci_core_internet_gateway" "this" {
  compartment_id = var.compartment_id
  vcn_id         = oci_core_vcn.this.id
  display_name   = "${var.cluster_name}-igw"
  freeform_tags  = var.tags
}

resource "oci_core_nat_gateway" "this" {
  compartment_id = var.compartment_id
  vcn_id         = oci_core_vcn.this.id
  display_name   = "${var.cluster_name}-nat"
  freeform_tags  = var.tags
}

resource "oci_core_service_gateway" "this" {
  compartment_id = var.compartment_id
  vcn_id         = oci_core_vcn.this.id
  display_name   = "${var.cluster_name}-sgw"
  freeform_tags  = var.tags
  services {
    service_id = local.services.id
  }
}

resource "oci_core_route_table" "this" {
  for_each       = local.route_tables
  compartment_id = var.compartment_id
  vcn_id         = oci_core_vcn.this.id
  display_name   = "${var.cluster_name}-${each.key}-rt"
  freeform_tags  = var.tags
  dynamic "route_rules" {
    for_each = each.value
    content {
      destination       = route_rules.value.to
      destination_type  = route_rules.value.type
      network_entity_id = route_rules.value.via
    }
  }
}

resource "oci_core_subnet" "this" {
  for_each                   = local.subnets
  compartment_id             = var.compartment_id
  vcn_id                     = oci_core_vcn.this.id
  display_name               = "${var.cluster_name}-${each.value.name}"
  dns_label                  = each.key
  cidr_block                 = var.network.subnets[each.key]
  route_table_id             = oci_core_route_table.this[each.value.routes].id
  prohibit_public_ip_on_vnic = each.value.routes == "private"
  security_list_ids          = [oci_core_security_list.this[each.key == "bastion" ? "bastion" : "closed"].id]
  freeform_tags              = var.tags
}

# The steering policy holds this address, so it must outlive any one balancer.
resource "oci_core_public_ip" "balancer" {
  compartment_id = var.compartment_id
  display_name   = "${var.cluster_name}-lb"
  lifetime       = "RESERVED"
  freeform_tags  = var.tags

  lifecycle {
    prevent_destroy = true
    # OKE attaches it to the balancer, and an apply would detach it.
    ignore_changes = [private_ip_id]
  }
}

resource "oci_bastion_bastion" "this" {
  count                        = local.public_api ? 0 : 1
  compartment_id               = var.compartment_id
  name                         = "${replace(var.cluster_name, "-", "")}bastion"
  bastion_type                 = "STANDARD"
  target_subnet_id             = oci_core_subnet.this["bastion"].id
  client_cidr_block_allow_list = var.api_access.cidrs
  max_session_ttl_in_seconds   = local.session_seconds
  freeform_tags                = var.tags
}
