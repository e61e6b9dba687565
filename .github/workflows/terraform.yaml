# Checks infra/ against the real providers. It needs no credentials, and reads no state.
name: Terraform

on:
  pull_request:
    paths: ['**/infra/**', '.github/workflows/terraform.yaml']
  push:
    branches: [main]
    paths: ['**/infra/**', '.github/workflows/terraform.yaml']
  workflow_dispatch:

env:
  # The folder that holds infra/. This file stays in .github/workflows/ at the top of the repository.
  PROJECT: .
  CHECKPOINT_DISABLE: '1'

permissions:
  contents: read

jobs:
  validate:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    strategy:
      fail-fast: false
      matrix:
        root: [site, global]
    defaults:
      run:
        working-directory: ${{ env.PROJECT }}/infra/${{ matrix.root }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: hashicorp/setup-terraform@v3
        with:
          terraform_version: '~1.12'
          terraform_wrapper: false
      - run: terraform fmt -check -diff -recursive
      - run: terraform init -backend=false -input=false
      - run: terraform validate
