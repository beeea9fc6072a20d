version: 1
name: A group raises its alarm, and ATP stops the vehicle
description: >-
  While the vehicle is under way, a valve of the west group loses its commands for 10 s, and later
  one of the east group. Last, ATP alone loses ATS, and then ATO alone does. After each fault the
  vehicle goes on.
duration: 152 s
seed: 1

params:
  cuts:
    - {at: 25, ied: WV2, stream: WGMPLD0/LLN0$GO$gcbCommands}
    - {at: 65, ied: EV6, stream: EGMPLD0/LLN0$GO$gcbCommands}
    - {at: 105, ied: ATP, stream: ATSLD0/LLN0$GO$gcbOrder}
    - {at: 145, ied: ATO, stream: ATSLD0/LLN0$GO$gcbOrder}

include:
  - {file: aeromovel/parts/block, params: {length: 600, plan: [push_pull], step: 200 ms}}

faults:
  - for_each: {cut: $(cuts)}
    kind: drop
    stream: $(cut.stream)
    ied: $(cut.ied)
    at: $(cut.at) s
    until: $(cut.at + 10) s

define:
  moving: plant/VEHICLE.speed > 0

expect:
  - for_each: {g: [[W, west], [E, east]]}
    name: ATP brakes for the $(g[1]) group's alarm
    reachable: $(g[0])GMPLD0/GAPC1.Alm.stVal and ATPLD0/GAPC1.Cause.stVal == group_alarm and moving
  - name: It brakes within 10 ms of an alarm
    when: WGMPLD0/GAPC1.Alm.stVal or EGMPLD0/GAPC1.Alm.stVal
    then: ATPLD0/GAPC1.Tr.general
    within: 10 ms
  - name: ATP brakes when it loses ATS
    reachable: ATPLD0/GAPC1.Cause.stVal == lost_stream and moving
  - name: The vehicle stops
    when: ATPLD0/GAPC1.Tr.general
    then: not moving
    within: 10 s
  - name: ATO asks for no propulsion while ATP brakes, or while it has lost ATS
    when: ATPLD0/GAPC1.Tr.general or moving and not ATOLD0/LGOS1.St.stVal
    then: ATOLD0/GAPC1.West.stVal == OFFLINE and ATOLD0/GAPC1.East.stVal == OFFLINE
    within: 210 ms  # one period of its control loop, and a frame
  - name: ATO loses ATS on the move
    reachable: moving and not ATOLD0/LGOS1.St.stVal
  - name: The vehicle finishes its trip
    reachable: ATOLD0/GAPC1.At.stVal == east
