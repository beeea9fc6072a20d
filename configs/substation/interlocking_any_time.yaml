version: 1
name: Two-bay interlocking, with commands at any time
description: >-
  The bays of substation/interlocking, for a proof: two operators give any commands, for ever.
duration: 60 s

params:
  select_time: 20 ms

include:
  - {file: substation/parts/interlocking, params: {select_time: $(select_time)}}

plant:
  - for_each: {bay: [Line, Earth]}
    name: $(bay)Operator
    type: chance_event
    settings: {one_of: [open, close], after: 1 s .. 10 s, lasts: 1 ms, repeats: true}
