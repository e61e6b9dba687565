# yaml-language-server: $schema=../values.schema.json
# What both sites share. A site's own values.yaml overrides it: maps merge, lists replace.
version: 1

git:
  repoUrl: https://github.com/example/logscale.git
  revision: main

oci:
  tenancyId: ocid1.tenancy.oc1..example
  compartmentId: ocid1.compartment.oc1..example
  homeRegion: us-chicago-1

dns:
  zone: example.com
  globalHost: logscale-dr
  externalDns: true

certificates:
  email: ops@example.com
  challenge: auto # auto | dns01 | http01

secrets:
  source: vault # vault | existing

network:
  publicLbCidrs: [203.0.113.0/24] # users and log shippers
  bastionCidrs: [203.0.113.7/32] # administrators
  apiAccess: bastion # bastion | public

logscale:
  size: xsmall # xsmall | small | medium | large | xlarge
  topology: advanced # basic | dedicated-ui | advanced
  localDiskPercent: 80
