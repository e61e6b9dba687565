data "oci_identity_availability_domains" "region" {
  compartment_id = var.compartment_id
}

data "oci_core_shapes" "offered" {
  count               = length(local.domains)
  compartment_id      = var.compartment_id
  availability_domain = local.domains[count.index]
}

data "oci_containerengine_node_pool_option" "images" {
  count                          = var.kubernetes.node_image_id == null ? 1 : 0
  node_pool_option_id            = "all"
  compartment_id                 = var.compartment_id
  should_list_all_patch_versions = true

  lifecycle {
    postcondition {
      condition     = anytrue([for image in self.sources : can(regex(local.image_name, image.source_name))])
      error_message = "OKE offers no Oracle Linux 8 image for ${var.kubernetes.version}. Change kubernetes.version, or set kubernetes.nodeImageId."
    }
  }
}

locals {
  all_domains = sort(data.oci_identity_availability_domains.region.availability_domains[*].name)
  domains     = slice(local.all_domains, 0, min(length(local.all_domains), 3))

  # OKE refuses a pool if one of its domains lacks the shape. When all do, OKE is left to say so.
  placements = { for role, pool in var.node_pools : role => coalescelist(
    [for index, offered in data.oci_core_shapes.offered : index if contains(offered.shapes[*].name, pool.shape)],
    range(length(local.domains)),
  ) }

  # The date follows the release directly, which leaves out the Arm and GPU builds.
  image_name = "^Oracle-Linux-8\\.\\d+-([\\d.]+-\\d+)-OKE-${trimprefix(var.kubernetes.version, "v")}-(\\d+)$"
  images = {
    for image in flatten(data.oci_containerengine_node_pool_option.images[*].sources) :
    format("%s %06s", regex(local.image_name, image.source_name)...) => image.image_id... if can(regex(local.image_name, image.source_name))
  }
  node_image_id = var.kubernetes.node_image_id != null ? var.kubernetes.node_image_id : reverse(values(local.images))[0][0]
}

# Workload identity needs an enhanced cluster.
resource "oci_containerengine_cluster" "this" {
  compartment_id     = var.compartment_id
  vcn_id             = oci_core_vcn.this.id
  name               = var.cluster_name
  type               = "ENHANCED_CLUSTER"
  kubernetes_version = var.kubernetes.version
  freeform_tags      = var.tags

  cluster_pod_network_options {
    cni_type = "OCI_VCN_IP_NATIVE"
  }
  endpoint_config {
    subnet_id            = oci_core_subnet.this["endpoint"].id
    nsg_ids              = [oci_core_network_security_group.this["api-endpoint"].id]
    is_public_ip_enabled = local.public_api
  }
  options {
    service_lb_subnet_ids = [oci_core_subnet.this["balancer"].id]
    kubernetes_network_config {
      services_cidr = var.network.services_cidr
    }
  }

  # Neither the endpoint nor a node comes up until its rules exist.
  depends_on = [oci_core_network_security_group_security_rule.this]
}

resource "oci_containerengine_node_pool" "this" {
  for_each           = var.node_pools
  compartment_id     = var.compartment_id
  cluster_id         = oci_containerengine_cluster.this.id
  name               = each.value.name
  kubernetes_version = var.kubernetes.version
  node_shape         = each.value.shape
  ssh_public_key     = var.kubernetes.ssh_public_key
  freeform_tags      = var.tags

  dynamic "initial_node_labels" {
    for_each = each.value.labels
    content {
      key   = initial_node_labels.key
      value = initial_node_labels.value
    }
  }
  dynamic "node_shape_config" {
    for_each = endswith(each.value.shape, ".Flex") ? [each.value] : []
    content {
      ocpus         = node_shape_config.value.ocpus
      memory_in_gbs = node_shape_config.value.memory_gb
    }
  }
  node_source_details {
    source_type = "IMAGE"
    image_id    = local.node_image_id
  }
  node_config_details {
    size          = each.value.count
    nsg_ids       = [oci_core_network_security_group.this["worker"].id]
    freeform_tags = var.tags
    dynamic "placement_configs" {
      for_each = local.placements[each.key]
      content {
        availability_domain = local.domains[placement_configs.value]
        subnet_id           = oci_core_subnet.this["nodes${placement_configs.value + 1}"].id
      }
    }
    node_pool_pod_network_option_details {
      cni_type       = "OCI_VCN_IP_NATIVE"
      pod_subnet_ids = [oci_core_subnet.this["pods"].id]
      pod_nsg_ids    = [oci_core_network_security_group.this["worker"].id]
    }
  }
  node_eviction_node_pool_settings {
    eviction_grace_duration = "PT1H"
  }

  # What a domain offers can change, and nodes with data on their disks must not move with it.
  lifecycle {
    ignore_changes = [node_config_details[0].placement_configs]
  }
}
