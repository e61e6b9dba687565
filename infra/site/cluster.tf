data "oci_identity_availability_domains" "region" {
  compartment_id = var.compartment_id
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
  domains = sort(data.oci_identity_availability_domains.region.availability_domains[*].name)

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
      for_each = slice(local.domains, 0, min(length(local.domains), 3))
      content {
        availability_domain = placement_configs.value
        subnet_id           = oci_core_subnet.this["nodes${placement_configs.key + 1}"].id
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
}
