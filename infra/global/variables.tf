variable "tenancy_id" {
  description = "Holds the users and groups."
  type        = string
  validation {
    condition     = var.tenancy_id != null && var.compartment_id != null && var.iam_region != null
    error_message = "Set oci.tenancyId, oci.compartmentId and oci.homeRegion in env/common.yaml, and run synth."
  }
}

variable "compartment_id" {
  description = "Holds everything else."
  type        = string
}

variable "iam_region" {
  description = "The tenancy's home region."
  type        = string
}

variable "tags" {
  description = "Free-form tags."
  type        = map(string)
}

variable "user_email" {
  description = "Each service user gets a plus address of it, since an identity domain wants one for every user."
  type        = string
}

variable "home_site" {
  description = "The site whose Vault the secrets are written in."
  type        = string
}

variable "sites" {
  description = "By name. `built` is what infra/site made, and `function` is set on a standby with an alarm."
  type = map(object({
    cluster_name    = string
    region          = string
    fqdn            = string
    image           = string
    preserve_source = bool
    built           = map(string)
    storage         = object({ user = string, secret = string, writes = list(string), reads = list(string), replicas = list(string), replication = map(string) })
    registry        = object({ user = string, secret = string, host = string, repository = string })
    vault           = object({ site = string, reads = list(string) })
    workloads       = map(object({ namespace = string, name = string }))
    function = object({
      name                     = string
      namespace                = string
      realm                    = string
      image                    = object({ repository = string, tag = string, digest = string })
      memory_mb                = number
      log_retention_days       = number
      alarms                   = list(string)
      pending_duration         = string
      repeat_duration          = string
      absent_period            = string
      monitor_id               = string
      monitor_interval_seconds = number
      deployed                 = object({ image = string, image_digest = string, balancer_id = string })
    })
  }))
  validation {
    condition     = alltrue([for site in var.sites : site.built != null])
    error_message = "Apply infra/site for ${join(" and ", [for name, site in var.sites : name if site.built == null])} first. Then write env/<site>/infra.json, and run synth."
  }
  validation {
    condition     = alltrue([for built in flatten([for site in var.sites : site.built[*]]) : built.compartment_id == var.compartment_id])
    error_message = "Both sites must be in one compartment, with the zone and the policies. Set oci.compartmentId once, in env/common.yaml."
  }
}

variable "dns" {
  description = "The zone and the global name. `serving_site` counts only when the steering policy is created."
  type = object({
    zone         = string
    create_zone  = bool
    global_name  = string
    ttl          = number
    steering     = bool
    serving_site = string
    monitors     = bool
    status_path  = string
    webhook      = object({ user = string, secret = string })
  })
}

variable "secrets" {
  description = "Every Vault secret by name: who fills it (vault, terraform or user), and whether the other region reads it."
  type        = map(object({ filled_by = string, replicated = bool }))
}
