version: 1
name: Entry by timetable alone (fails on purpose)
description: >-
  The first flaw that Fang et al. found. Trains enter by the timetable alone, so when a passenger
  delays train 0, train 1 enters at the platform where it still stands.
duration: 100 s

params:
  check_entry: false

include:
  - {file: line/parts/line, params: {check_entry: $(check_entry), check_turn_back: false}}
  - line/parts/held_at_entry
