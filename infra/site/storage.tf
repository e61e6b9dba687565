data "oci_objectstorage_namespace" "tenancy" {
  compartment_id = var.compartment_id
}

# No retention rule and no versions: LogScale overwrites and deletes its own objects.
resource "oci_objectstorage_bucket" "data" {
  for_each       = toset(var.buckets)
  compartment_id = var.compartment_id
  namespace      = data.oci_objectstorage_namespace.tenancy.namespace
  name           = each.key
  access_type    = "NoPublicAccess"
  freeform_tags  = var.tags

  lifecycle {
    prevent_destroy = true
  }
}

# Without this Vault and its key, the storage encryption key cannot be read, and so neither can the buckets.
resource "oci_kms_vault" "this" {
  compartment_id = var.compartment_id
  display_name   = var.cluster_name
  vault_type     = "DEFAULT"
  freeform_tags  = var.tags

  lifecycle {
    prevent_destroy = true
  }
}

resource "oci_kms_key" "secrets" {
  compartment_id      = var.compartment_id
  display_name        = "${var.cluster_name}-secrets"
  management_endpoint = oci_kms_vault.this.management_endpoint
  freeform_tags       = var.tags
  key_shape {
    algorithm = "AES"
    length    = 32
  }

  lifecycle {
    prevent_destroy = true
  }
}

resource "oci_artifacts_container_repository" "failover" {
  compartment_id = var.compartment_id
  display_name   = var.image_repository
  is_public      = false
  freeform_tags  = var.tags
}
