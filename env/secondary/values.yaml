# yaml-language-server: $schema=../../values.schema.json
clusterName: dr-secondary
region: us-chicago-1
host: logscale-secondary

dr: standby # active | standby | fenced | none
dedicatedRouting: false
generation: 1
recoverFrom: { site: primary, generation: 1 }

failover:
  triggers: [lb-alarm, watcher] # also health-check-alarm; [] means by hand only
  holdOffSeconds: 180
  logRetentionDays: 30
