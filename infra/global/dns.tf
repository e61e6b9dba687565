resource "oci_dns_zone" "this" {
  count          = var.dns.zone != null && var.dns.create_zone ? 1 : 0
  compartment_id = var.compartment_id
  name           = var.dns.zone
  zone_type      = "PRIMARY"
  freeform_tags  = var.tags

  lifecycle {
    prevent_destroy = true
  }
}

data "oci_dns_zones" "existing" {
  count          = var.dns.zone != null && !var.dns.create_zone ? 1 : 0
  compartment_id = var.compartment_id
  name           = var.dns.zone
  scope          = "GLOBAL"

  lifecycle {
    postcondition {
      condition     = length(self.zones) == 1
      error_message = "The compartment has no public zone ${var.dns.zone}. Move it there, or set dns.createZone: true."
    }
  }
}

locals {
  zones   = [for zone in flatten([oci_dns_zone.this, data.oci_dns_zones.existing[*].zones]) : { id = zone.id, nameservers = zone.nameservers[*].hostname }]
  zone_id = one(local.zones[*].id)
}

# There is no HEALTH rule: only the failover engine moves the name, by enabling one answer and disabling the other.
resource "oci_dns_steering_policy" "failover" {
  count          = var.dns.steering ? 1 : 0
  compartment_id = var.compartment_id
  display_name   = "${local.home.cluster_name}-failover"
  template       = "FAILOVER"
  ttl            = var.dns.ttl
  freeform_tags  = var.tags

  dynamic "answers" {
    for_each = var.sites
    content {
      name        = answers.value.cluster_name
      pool        = answers.value.cluster_name
      rtype       = "A"
      rdata       = answers.value.built.load_balancer_ip
      is_disabled = answers.key != var.dns.serving_site
    }
  }
  rules {
    rule_type = "FILTER"
    default_answer_data {
      answer_condition = "answer.isDisabled != true"
      should_keep      = true
    }
  }
  rules {
    rule_type = "PRIORITY"
    dynamic "default_answer_data" {
      for_each = var.sites
      content {
        answer_condition = "answer.pool == '${default_answer_data.value.cluster_name}'"
        value            = default_answer_data.key == var.dns.serving_site ? 1 : 99
      }
    }
  }
  rules {
    rule_type     = "LIMIT"
    default_count = 1
  }

  # The provider can change either list only by rebuilding the policy, under a new OCID and with any failover undone.
  # The engine keeps a tag of its own here.
  lifecycle {
    prevent_destroy = true
    ignore_changes  = [answers, rules, freeform_tags]
  }
}

resource "oci_dns_steering_policy_attachment" "global_name" {
  count              = var.dns.steering && var.dns.global_name != null ? 1 : 0
  steering_policy_id = oci_dns_steering_policy.failover[0].id
  zone_id            = local.zone_id
  domain_name        = var.dns.global_name
}

# Serves the global name until there is a second site, and goes only once the policy has taken over.
resource "oci_dns_rrset" "lone_site" {
  count           = !var.dns.steering && var.dns.global_name != null ? 1 : 0
  zone_name_or_id = local.zone_id
  domain          = var.dns.global_name
  rtype           = "A"
  items {
    domain = var.dns.global_name
    rtype  = "A"
    rdata  = local.home.built.load_balancer_ip
    ttl    = var.dns.ttl
  }

  depends_on = [oci_dns_steering_policy_attachment.global_name]
  lifecycle {
    create_before_destroy = true
  }
}

# For dashboards. The steering policy does not read them.
resource "oci_health_checks_http_monitor" "site" {
  for_each            = { for name, site in var.sites : name => site if var.dns.monitors }
  compartment_id      = var.compartment_id
  display_name        = each.value.cluster_name
  protocol            = "HTTPS"
  targets             = [each.value.built.load_balancer_ip]
  path                = var.dns.status_path
  headers             = { Host = each.value.fqdn }
  interval_in_seconds = 60
  freeform_tags       = var.tags

  lifecycle {
    ignore_changes = [vantage_point_names]
  }
}
