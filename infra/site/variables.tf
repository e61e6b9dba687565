variable "cluster_name" {
  description = "Starts the name of every resource."
  type        = string
}

variable "region" {
  description = "The site's region."
  type        = string
}

variable "compartment_id" {
  description = "Where everything is built."
  type        = string
  validation {
    condition     = var.compartment_id != null
    error_message = "Set oci.compartmentId in env/common.yaml, and run synth."
  }
}

variable "tags" {
  description = "Free-form tags."
  type        = map(string)
}

variable "network" {
  description = "The address plan, and who may reach the balancer."
  type = object({
    vcn_cidr        = string
    services_cidr   = string
    subnets         = map(string)
    client_cidrs    = list(string)
    preserve_source = bool
  })
}

variable "api_access" {
  description = "How people reach Kubernetes (bastion or public), and from where."
  type        = object({ mode = string, cidrs = list(string), tunnel_port = number })
}

variable "kubernetes" {
  description = "The OKE version. With no node image, the newest for that version is used."
  type        = object({ version = string, node_image_id = string, ssh_public_key = string })
}

variable "node_pools" {
  description = "The pools that the site's present role needs."
  type        = map(object({ name = string, labels = map(string), shape = string, count = number, ocpus = number, memory_gb = number }))
}

variable "buckets" {
  description = "One for each generation."
  type        = list(string)
}

variable "image_repository" {
  description = "The failover image's repository."
  type        = string
}
