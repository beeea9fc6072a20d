version: 1
name: Two-bay interlocking with no wait for a rival command (fails on purpose)
description: >-
  The bays of substation/interlocking, moving at once on a command. Each still sees the other open,
  since the news is on its way, and both switches close.
duration: 4 s

include:
  - {file: substation/parts/interlocking, params: {select_time: 0 s}}

plant:
  - {name: LineOperator, data: {open: BOOLEAN, close: BOOLEAN}}
  - {name: EarthOperator, data: {open: BOOLEAN, close: BOOLEAN}}

timeline:
  - {at: 1 s, set: {plant/LineOperator.close: true}}
  - {at: 1.002 s, set: {plant/EarthOperator.close: true}}
