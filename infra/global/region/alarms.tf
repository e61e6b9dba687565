locals {
  asked = flatten(local.settings[*].alarms)

  # OKE makes the balancer and names it after the Service's UID, so only its address identifies it. If it has gone
  # since the last apply, the alarm stays on the old one: that silence is an outage.
  live_balancers = flatten([for peer in var.peer[*] : [
    for balancer in flatten(data.oci_load_balancer_load_balancers.peer[*].load_balancers) : balancer.id
    if balancer.state != "DELETED" && contains(balancer.ip_address_details[*].ip_address, peer.built.load_balancer_ip)
  ]])
  balancer_id = contains(local.asked, "lb-alarm") ? concat(local.live_balancers, [local.settings.deployed.balancer_id])[0] : null
  monitor_id  = one(concat(compact(local.settings[*].monitor_id), oci_health_checks_http_monitor.peer[*].id))

  # Each query takes the target's OCID, and the time for which silence goes on counting.
  backends = "{resourceId = \"%[1]s\", backendSetName = \"TCP-443\"}.groupBy(resourceId)"
  modes = {
    lb-alarm = {
      ready           = local.balancer_id != null
      target          = local.balancer_id
      namespace       = "oci_lbaas"
      query           = "(backendServers[1m]${local.backends}.max() - unhealthyBackendServers[1m]${local.backends}.min()) < 1 || backendServers[3m]${local.backends}.absent(%[2]s) == 1"
      id_variable     = "LOGSCALE_DR_LB_ALARM_ID"
      target_variable = "LOGSCALE_DR_PEER_LB_ID"
    }
    health-check-alarm = {
      ready           = true
      target          = local.monitor_id
      namespace       = "oci_healthchecks"
      query           = "HTTP.isHealthy[1m]{resourceId = \"%[1]s\"}.groupBy(resourceId).max() < 1 || HTTP.isHealthy[3m]{resourceId = \"%[1]s\"}.groupBy(resourceId).absent(%[2]s) == 1"
      id_variable     = "LOGSCALE_DR_HEALTH_ALARM_ID"
      target_variable = "LOGSCALE_DR_PEER_MONITOR_ID"
    }
  }
  alarms = { for mode in local.asked : mode => local.modes[mode] if local.functions > 0 && local.modes[mode].ready }
}

data "oci_load_balancer_load_balancers" "peer" {
  count          = contains(local.asked, "lb-alarm") ? 1 : 0
  compartment_id = var.pair.compartment_id
}

check "peer_balancer_is_live" {
  assert {
    condition     = !contains(local.asked, "lb-alarm") || length(local.live_balancers) > 0
    error_message = "No balancer has the address of ${var.site.cluster_name}'s peer, so lb-alarm is missing or watches an old one. Apply again once Argo CD has synced that site."
  }
}

# In the standby's region, since an alarm sees no other region's metrics.
resource "oci_health_checks_http_monitor" "peer" {
  count               = contains(local.asked, "health-check-alarm") && length(compact(local.settings[*].monitor_id)) == 0 ? local.functions : 0
  compartment_id      = var.pair.compartment_id
  display_name        = local.settings.name
  protocol            = "HTTPS"
  targets             = [var.peer.built.load_balancer_ip]
  path                = var.pair.status_path
  headers             = { Host = var.peer.fqdn }
  interval_in_seconds = local.settings.monitor_interval_seconds
  timeout_in_seconds  = min(local.settings.monitor_interval_seconds, 30)
  freeform_tags       = var.pair.tags

  lifecycle {
    ignore_changes = [vantage_point_names]
  }
}

# Each repeat calls the function again, which is how a failover that takes minutes gets through its steps.
resource "oci_monitoring_alarm" "peer_down" {
  for_each                     = local.alarms
  compartment_id               = var.pair.compartment_id
  metric_compartment_id        = var.pair.compartment_id
  display_name                 = "${local.settings.name}-${each.key}"
  body                         = "${var.peer.cluster_name} is down. ${var.site.cluster_name} takes over if it stays down."
  namespace                    = each.value.namespace
  query                        = format(each.value.query, each.value.target, local.settings.absent_period)
  severity                     = "CRITICAL"
  is_enabled                   = true
  message_format               = "RAW"
  pending_duration             = local.settings.pending_duration
  repeat_notification_duration = local.settings.repeat_duration
  destinations                 = [oci_ons_notification_topic.alarms[0].id]
  freeform_tags                = var.pair.tags
}

resource "oci_ons_notification_topic" "alarms" {
  count          = local.functions
  compartment_id = var.pair.compartment_id
  name           = local.settings.name
  freeform_tags  = var.pair.tags
}

resource "oci_ons_subscription" "function" {
  count          = local.functions
  compartment_id = var.pair.compartment_id
  topic_id       = oci_ons_notification_topic.alarms[0].id
  protocol       = "ORACLE_FUNCTIONS"
  endpoint       = oci_functions_function.failover[0].id
  freeform_tags  = var.pair.tags
}
