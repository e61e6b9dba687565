locals {
  protocols  = { all = "all", icmp = "1", tcp = "6", udp = "17" }
  node_ports = "tcp/30000-32767"
  groups     = ["worker", "public-lb", "api-endpoint", "bastion"]

  vcn             = [var.network.vcn_cidr]
  balancer_subnet = [var.network.subnets.balancer]
  bastion_subnet  = [var.network.subnets.bastion]
  clients         = var.network.client_cidrs

  # A peer is a group, a CIDR, or "services" for OCI's own. Rules work one way, so a path between two groups needs a
  # row on each. Pods are in the worker group.
  rule_table = [
    { group = "public-lb", direction = "INGRESS", peers = local.clients, allow = ["tcp/443", "tcp/80"], why = "Users and log shippers" },
    { group = "public-lb", direction = "EGRESS", peers = ["worker"], allow = [local.node_ports], why = "Balancer to nginx" },

    { group = "worker", direction = "INGRESS", peers = ["public-lb"], allow = [local.node_ports], why = "Balancer to nginx" },
    { group = "worker", direction = "INGRESS", peers = local.balancer_subnet, allow = [local.node_ports], why = "Balancer health checks" },
    { group = "worker", direction = "INGRESS", peers = var.network.preserve_source ? local.clients : [], allow = [local.node_ports], why = "Clients, through the network balancer" },
    { group = "worker", direction = "INGRESS", peers = ["worker", "api-endpoint", "bastion"], allow = ["all"], why = "Nodes, pods, webhooks and jump hosts" },
    { group = "worker", direction = "INGRESS", peers = ["services"], allow = ["tcp/22", "tcp/10250", "tcp/10255", "tcp/12250"], why = "OKE" },
    { group = "worker", direction = "INGRESS", peers = local.vcn, allow = ["tcp/80", "tcp/443", "tcp/6443", "tcp/10250", "tcp/10255", "icmp/3-4"], why = "Cluster traffic and path discovery" },
    { group = "worker", direction = "INGRESS", peers = local.bastion_subnet, allow = ["tcp/22"], why = "Bastion sessions" },
    { group = "worker", direction = "EGRESS", peers = [local.anywhere], allow = ["all", "tcp/6443", "udp/53", "udp/123"], why = "The VCN, and the internet through NAT" },
    { group = "worker", direction = "EGRESS", peers = ["services"], allow = ["tcp/443", "tcp/12250"], why = "OKE and Object Storage" },

    { group = "api-endpoint", direction = "INGRESS", peers = ["worker"], allow = ["tcp/6443", "tcp/12250", "icmp/3-4"], why = "Nodes and pods" },
    { group = "api-endpoint", direction = "INGRESS", peers = local.public_api ? var.api_access.cidrs : local.bastion_subnet, allow = ["tcp/6443"], why = "Administrators" },
    { group = "api-endpoint", direction = "EGRESS", peers = [local.anywhere], allow = ["all"], why = "Nodes, pods and OKE" },

    { group = "bastion", direction = "INGRESS", peers = local.public_api ? [] : var.api_access.cidrs, allow = ["tcp/22"], why = "Administrators" },
    { group = "bastion", direction = "EGRESS", peers = [local.anywhere], allow = ["all"], why = "Outbound" },
    { group = "bastion", direction = "EGRESS", peers = local.vcn, allow = ["tcp/22", "icmp"], why = "The VCN" },
  ]

  # Keyed by what a rule allows, so that editing a list leaves its other rules alone.
  rules = merge(flatten([
    for row in local.rule_table : [
      for peer in row.peers : {
        for allow in row.allow : "${row.group} ${lower(row.direction)} ${peer} ${allow}" => merge(row, {
          peer     = peer
          type     = peer == "services" ? "SERVICE_CIDR_BLOCK" : contains(local.groups, peer) ? "NETWORK_SECURITY_GROUP" : "CIDR_BLOCK"
          protocol = split("/", allow)[0]
          numbers  = [for number in regexall("\\d+", allow) : tonumber(number)]
        })
      }
    ]
  ])...)

  peer_ids = merge({ services = local.services.cidr_block }, { for name, group in oci_core_network_security_group.this : name => group.id })
}

resource "oci_core_network_security_group" "this" {
  for_each       = toset(local.groups)
  compartment_id = var.compartment_id
  vcn_id         = oci_core_vcn.this.id
  display_name   = "${var.cluster_name}-${each.key}-nsg"
  freeform_tags  = var.tags
}

resource "oci_core_network_security_group_security_rule" "this" {
  for_each                  = local.rules
  network_security_group_id = oci_core_network_security_group.this[each.value.group].id
  description               = each.value.why
  direction                 = each.value.direction
  protocol                  = local.protocols[each.value.protocol]
  source                    = each.value.direction == "INGRESS" ? lookup(local.peer_ids, each.value.peer, each.value.peer) : null
  source_type               = each.value.direction == "INGRESS" ? each.value.type : null
  destination               = each.value.direction == "EGRESS" ? lookup(local.peer_ids, each.value.peer, each.value.peer) : null
  destination_type          = each.value.direction == "EGRESS" ? each.value.type : null

  dynamic "tcp_options" {
    for_each = each.value.protocol == "tcp" ? [each.value.numbers] : []
    content {
      destination_port_range {
        min = min(tcp_options.value...)
        max = max(tcp_options.value...)
      }
    }
  }
  dynamic "udp_options" {
    for_each = each.value.protocol == "udp" ? [each.value.numbers] : []
    content {
      destination_port_range {
        min = min(udp_options.value...)
        max = max(udp_options.value...)
      }
    }
  }
  dynamic "icmp_options" {
    for_each = each.value.protocol == "icmp" && length(each.value.numbers) > 0 ? [each.value.numbers] : []
    content {
      type = icmp_options.value[0]
      code = icmp_options.value[1]
    }
  }
}

# A subnet with no list of its own gets the VCN's default, which opens SSH to the world. The Bastion service cannot
# join a group, so its subnet alone has rules: these ports, outward.
resource "oci_core_security_list" "this" {
  for_each       = { closed = [], bastion = [22, 6443] }
  compartment_id = var.compartment_id
  vcn_id         = oci_core_vcn.this.id
  display_name   = "${var.cluster_name}-${each.key}"
  freeform_tags  = var.tags
  dynamic "egress_security_rules" {
    for_each = each.value
    content {
      destination = var.network.vcn_cidr
      protocol    = local.protocols.tcp
      tcp_options {
        min = egress_security_rules.value
        max = egress_security_rules.value
      }
    }
  }
}
