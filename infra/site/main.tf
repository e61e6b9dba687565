# One site: its network, cluster, buckets, Vault and registry. Everything is in the site's own region and none of it
# is IAM, so it applies while the other region is down. The input is dist/<site>/terraform.tfvars.json.

terraform {
  required_version = ">= 1.9"
  required_providers {
    oci = { source = "oracle/oci", version = "~> 8.28" }
  }
}

provider "oci" {
  region = var.region
}

locals {
  fixed = {
    clusterName            = var.cluster_name
    region                 = var.region
    "oci.compartmentId"    = var.compartment_id
    "network.apiAccess"    = var.api_access.mode
    "network.servicesCidr" = var.network.services_cidr
  }
}

# Remembers what the site was built with. One root serves both sites, and one's values on the other's state would
# rebuild or forget a live cluster. So would a change to any of these.
resource "terraform_data" "fixed" {
  input = local.fixed

  lifecycle {
    ignore_changes = [input]
    postcondition {
      condition     = self.input == local.fixed
      error_message = "This state was built with ${jsonencode(self.input)}, but the values give ${jsonencode(local.fixed)}. Select this site's own state, or put the values back."
    }
  }
}
