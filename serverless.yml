# Deploys examples/orders. The plugin declares its functions, queue and schedule: see docs/serverless.md.
service: orders

provider:
  name: aws

plugins:
  - thaw/serverless

custom:
  thaw:
    project: examples/orders
