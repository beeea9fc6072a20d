version: 1
name: Aeromovel power train that loses a stream for good
description: >-
  The power train when a stream fails for good. A run cuts V5 off from its commands in the middle of
  the work: the valve stays put and raises an alarm, and the group controller stops the fan.
  goosesim verify lets any one IED lose any one stream, at any moment.
duration: 1 min
seed: 1

include:
  - aeromovel/parts/group
  - aeromovel/parts/requests
  - aeromovel/parts/safety
  - aeromovel/parts/chart

faults:
  - {kind: drop, stream: GMPLD0/LLN0$GO$gcbCommands, ied: V5, at: 13 s}

verify:
  losses: 2
  may_fail: [{}]
  # Safety rests on GMP and the four duct valves alone. Letting the rest do anything at all, losing
  # their streams included, proves more, in far fewer states.
  unconstrained: [ATS, MOTOR, V2, V3, V6, V7, VP0, VP1]
  # With a valve out of reach, the group may rightly wait for ever.
  deadlock: false
