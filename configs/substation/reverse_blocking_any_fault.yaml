version: 1
name: Reverse blocking, with a fault anywhere
description: >-
  The station of reverse_blocking, for a proof: a fault anywhere and at any time, with sound
  feeders, stuck breakers, hung relays or open trip coils. A run draws one of these 16 cases.
duration: 3 s

params:
  wait: 30 ms
  failure_delay: 120 ms

include:
  - {file: substation/parts/reverse_blocking, params: {wait: $(wait), failure_delay: $(failure_delay)}}

plant:
  - {name: Defect, type: chance_event, settings: {one_of: [none, stuck, hung, open_coil], after: 500 ms}}
  - {name: Fault, type: chance_event, settings: {one_of: [bus, f1, f2, f3], after: 1 s .. 2 s}}
