# yaml-language-server: $schema=.thaw/application.schema.json
pricing:
  discounts: true
  shipping: 490
  free-shipping-from: 5000

thaw:
  snapshot:
    switches:
      - { key: pricing.discounts, values: [true, false] }
---
thaw.config.activate.on-profile: sale
pricing.free-shipping-from: 0
