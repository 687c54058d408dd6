defaults:
  - scenario: null
  - _self_
