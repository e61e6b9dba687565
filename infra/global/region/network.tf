locals {
  rules = merge(
    # The peer's watcher and function probe this site from its NAT address.
    { for peer in var.peer[*] : "peer-probe" => {
      group = var.site.built.load_balancer_nsg_id, direction = "INGRESS", type = "CIDR_BLOCK", peer = "${peer.built.nat_ip}/32", ports = [443]
    } },
    { for peer in var.peer[*] : "peer-probe-preserved" => {
      group = var.site.built.worker_nsg_id, direction = "INGRESS", type = "CIDR_BLOCK", peer = "${peer.built.nat_ip}/32", ports = [30000, 32767]
    } if var.site.preserve_source },
    [for group in oci_core_network_security_group.function : {
      api-from-function = { group = var.site.built.api_nsg_id, direction = "INGRESS", type = "NETWORK_SECURITY_GROUP", peer = group.id, ports = [6443] }
      function-to-api   = { group = group.id, direction = "EGRESS", type = "NETWORK_SECURITY_GROUP", peer = var.site.built.api_nsg_id, ports = [6443] }
      function-to-https = { group = group.id, direction = "EGRESS", type = "CIDR_BLOCK", peer = "0.0.0.0/0", ports = [443] }
    }]...
  )
}

resource "oci_core_network_security_group" "function" {
  count          = local.functions
  compartment_id = var.pair.compartment_id
  vcn_id         = var.site.built.vcn_id
  display_name   = "${local.settings.name}-nsg"
  freeform_tags  = var.pair.tags
}

resource "oci_core_network_security_group_security_rule" "this" {
  for_each                  = local.rules
  network_security_group_id = each.value.group
  description               = each.key
  direction                 = each.value.direction
  protocol                  = "6"
  source                    = each.value.direction == "INGRESS" ? each.value.peer : null
  source_type               = each.value.direction == "INGRESS" ? each.value.type : null
  destination               = each.value.direction == "EGRESS" ? each.value.peer : null
  destination_type          = each.value.direction == "EGRESS" ? each.value.type : null
  tcp_options {
    destination_port_range {
      min = min(each.value.ports...)
      max = max(each.value.ports...)
    }
  }
}
