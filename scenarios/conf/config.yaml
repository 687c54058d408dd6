defaults:
  - schema
  - wake: gauss
  - turbulence: kaimal
  - controller: wppc
  - offer: performance
  - rules: ercot
  - scenario: null
  - _self_
