# yaml-language-server: $schema=../../values.schema.json
clusterName: dr-primary
region: us-chicago-1
host: logscale-primary

dr: active # active | standby | fenced | none
generation: 1
