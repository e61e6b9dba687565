language: typescript
app: node --import tsx scripts/cdk8s-app.ts
# Not dist/, because the CLI empties this folder before the values have been checked.
output: .cdk8s
