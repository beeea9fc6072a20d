version: 1
name: A fault anywhere stops both fans
description: >-
  The block is wired so that any lost stream or alarm stops all of it. While both fans drive the
  vehicle, ATS alone loses ATO, then ATO alone loses ATS, and then a valve of the west group loses
  its commands. After each fault the vehicle goes on.
duration: 130 s
seed: 1

params:
  cuts:
    - {at: 25, ied: ATS, stream: ATOLD0/LLN0$GO$gcbReport}
    - {at: 65, ied: ATO, stream: ATSLD0/LLN0$GO$gcbOrder}
    - {at: 105, ied: WV2, stream: WGMPLD0/LLN0$GO$gcbCommands}

include:
  - {file: aeromovel/parts/block, params: {plan: [push_pull], step: 200 ms}}
  - aeromovel/parts/halt

faults:
  - for_each: {cut: $(cuts)}
    kind: drop
    stream: $(cut.stream)
    ied: $(cut.ied)
    at: $(cut.at) s
    until: $(cut.at + 10) s

define:
  either_runs: WGMPLD0/GAPC1.Run.stVal or EGMPLD0/GAPC1.Run.stVal
  moving: plant/VEHICLE.speed > 0

expect:
  - for_each:
      fault:
        - {name: ATS loses ATO, alarm: ATSLD0/WATCH1.Alm.stVal}
        - {name: ATO loses ATS, alarm: ATOLD0/GAPC1.Alm.stVal}
        - {name: The west group raises its alarm, alarm: WGMPLD0/GAPC1.Alm.stVal}
    name: $(fault.name) on the move
    reachable: $(fault.alarm) and moving and EGMPLD0/GAPC1.Run.stVal
  - name: Each fault stops both fans and applies the brake
    when: ATSLD0/WATCH1.Alm.stVal or ATOLD0/GAPC1.Alm.stVal or WGMPLD0/GAPC1.Alm.stVal
    then: not either_runs and ATPLD0/GAPC1.Tr.general
    within: 340 ms  # the bound that aeromovel/block_proof proves
  - name: The vehicle stops
    when: ATPLD0/GAPC1.Tr.general
    then: not moving
    within: 12 s
