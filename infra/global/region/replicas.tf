# Copies of this site's buckets, in the peer's region. A promoted peer goes on reading them.
resource "oci_objectstorage_bucket" "replica" {
  provider       = oci.peer
  for_each       = toset(var.site.storage.replicas)
  compartment_id = var.pair.compartment_id
  namespace      = var.site.built.object_storage_namespace
  name           = each.key
  access_type    = "NoPublicAccess"
  freeform_tags  = var.pair.tags

  lifecycle {
    prevent_destroy = true
  }
}

resource "oci_identity_policy" "replication" {
  provider       = oci.iam
  count          = length(var.site.storage.replication) > 0 ? 1 : 0
  compartment_id = var.pair.compartment_id
  name           = "${var.site.cluster_name}-replication"
  description    = "Lets Object Storage replicate the buckets of ${var.site.cluster_name}"
  freeform_tags  = var.pair.tags
  statements     = [for region in distinct([var.site.region, var.peer.region]) : "Allow service objectstorage-${region} to manage object-family in ${var.pair.scope}"]

  # A new policy takes a while to reach each region, and the provider does not retry a 403.
  provisioner "local-exec" {
    command    = "sleep 120"
    on_failure = continue
  }
}

resource "oci_objectstorage_replication_policy" "this" {
  for_each                = var.site.storage.replication
  namespace               = var.site.built.object_storage_namespace
  name                    = each.value
  bucket                  = each.key
  destination_bucket_name = oci_objectstorage_bucket.replica[each.value].name
  destination_region_name = var.peer.region

  depends_on = [oci_identity_policy.replication]
}
