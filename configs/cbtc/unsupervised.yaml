version: 1
name: CBTC without its supervisors (fails on purpose)
description: >-
  cbtc/moving_block with no supervisor nodes. ATP gets all that it asks for: every interlock fails.

include:
  - {file: cbtc/moving_block, params: {supervised: false}}
