variable "expect" {
  description = "What the state under test should hold."
  type = object({
    pools     = optional(list(string))
    buckets   = optional(number)
    enabled   = optional(list(string))
    functions = optional(list(string))
  })
}
