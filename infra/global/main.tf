# What the pair shares: DNS, IAM and the Vault secrets, and in each site's region whatever depends on the other site.
# No failover or promotion waits for this root. The input is dist/global.tfvars.json.

terraform {
  required_version = ">= 1.9"
  required_providers {
    oci = { source = "oracle/oci", version = "~> 8.28" }
    tls = { source = "hashicorp/tls", version = "~> 4.0" }
  }
}

# The two places are named for the Vault, never for a role, so that no step moves a resource from one to the other.
locals {
  home       = var.sites[var.home_site]
  other_site = one([for name in keys(var.sites) : name if name != var.home_site])
  other      = local.other_site == null ? null : var.sites[local.other_site]

  # By site.
  regions = merge({ (var.home_site) = module.home }, { for region in module.other : local.other_site => region })

  scope = var.compartment_id == var.tenancy_id ? "tenancy" : "compartment id ${var.compartment_id}"
  pair = {
    tenancy_id     = var.tenancy_id
    compartment_id = var.compartment_id
    scope          = local.scope
    tags           = var.tags
    status_path    = var.dns.status_path
  }
}

provider "oci" {
  region = local.home.region
}

provider "oci" {
  alias  = "other"
  region = coalesce(local.other, local.home).region
}

# IAM can be written only in the tenancy's home region.
provider "oci" {
  alias  = "iam"
  region = var.iam_region
}

module "home" {
  source          = "./region"
  providers       = { oci = oci, oci.peer = oci.other, oci.iam = oci.iam }
  pair            = local.pair
  site            = local.home
  peer            = local.other
  failover_grants = local.failover_grants[var.home_site]
}

module "other" {
  count           = local.other_site == null ? 0 : 1
  source          = "./region"
  providers       = { oci = oci.other, oci.peer = oci, oci.iam = oci.iam }
  pair            = local.pair
  site            = local.other
  peer            = local.home
  failover_grants = local.failover_grants[local.other_site]
}
