version: 1
name: Turning back without looking (fails on purpose)
description: >-
  The second flaw that Fang et al. found. Trains on different sides count as safe, so when a
  passenger delays train 0 on side B of the last station, train 1 turns back onto it.
duration: 900 s

params:
  check_turn_back: false

include:
  - {file: line/parts/line, params: {check_entry: false, check_turn_back: $(check_turn_back)}}
  - line/parts/held_at_turn_back
