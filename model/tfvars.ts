// The only input of the Terraform roots. A key here is a variable there, and a value that is not set is null.
export { globalTfvars } from './tfvars/global.js';
export { siteTfvars } from './tfvars/site.js';
