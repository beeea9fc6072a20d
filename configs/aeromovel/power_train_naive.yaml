version: 1
name: A controller that skips OFFLINE (fails on purpose)
description: >-
  The power train with a controller that moves all the valves at once. For a while the running fan
  is joined to the duct through valves that are half open, in none of the three modes. Property 5
  fails, which is why the real controller passes through OFFLINE.
duration: 5 min
seed: 1

include:
  - {file: aeromovel/parts/group, params: {controller: naive_group_controller}}
  - aeromovel/parts/requests
  - aeromovel/parts/safety
  - aeromovel/parts/chart

verify:
  # Ten valves in motion at once have too many states, and only four of them matter here.
  unconstrained: [ATS, MOTOR, V2, V3, V6, V7, VP0, VP1]
  deadlock: false
