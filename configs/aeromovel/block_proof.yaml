# The whole block of Kunz, Perondi and Machado, proved from its parts. `goosesim verify` proves each
# group's stand-in against the real controller, valves and motor, tests the vehicle's, and then
# searches the block with the real ATS and ATP, and with ATO's own code making its decisions.
version: 1
name: Aeromovel block, for a proof
duration: $(len(plan) * (110 + length // 5)) s   # two trips in each kind of propulsion
seed: 1

params:
  length: 300       # metres between the stations' marks
  plan: [push_pull]
  stroke: 2 s +- 10 %
  halt: true        # without it, this is the standard block, where a fault stops only its own group
  within: 340 ms

include:
  - file: aeromovel/parts/block
    params: {length: $(length), plan: $(plan), stroke: $(stroke), step: 200 ms,
             throttled: false, on_motion: false}
  - {if: $(halt), file: aeromovel/parts/halt}
  - aeromovel/parts/lost_streams
  - {file: aeromovel/parts/stand_ins, params: {halt: $(halt)}}

verify:
  losses: 2
  runs: 10
  may_fail:
    - {for_each: {ied: [ATS, ATO, ATP]}, ied: $(ied)}
    - {for_each: {ied: [WGMP, EGMP]}, ied: $(ied), stream: ATOLD0/LLN0$GO$gcbDrive}

define:
  alarm: WGMPLD0/GAPC1.Alm.stVal or EGMPLD0/GAPC1.Alm.stVal
  lost: >-
    ATSLD0/LOST1.Alm.stVal or ATOLD0/LOST1.Alm.stVal or ATPLD0/LOST1.Alm.stVal or
    WGMPLD0/LOST1.Alm.stVal or EGMPLD0/LOST1.Alm.stVal
  setting_out: >-
    ATSLD0/GAPC1.Dest.stVal != none and ATOLD0/GAPC1.Brake.mag.f == 0 and
    ATOLD0/GAPC1.Phase.stVal != coasting and ATOLD0/GAPC1.Phase.stVal != braking
  pushed: ATSLD0/GAPC1.Prop.stVal != pull
  pulled: ATSLD0/GAPC1.Prop.stVal != push
  for_each:
    trip:
      - {start: west, to: east, behind: W, ahead: E}
      - {start: east, to: west, behind: E, ahead: W}
  entries:
    $(trip.start)_blows: $(trip.behind)GMPLD0/FAN1.Blows.stVal
    $(trip.start)_sucks: $(trip.behind)GMPLD0/FAN1.Sucks.stVal
    $(trip.start)_turns: $(trip.behind)GMPLD0/FAN1.Turns.stVal
    set_for_$(trip.to): >-
      ATSLD0/GAPC1.Dest.stVal == $(trip.to) and
      (pushed and $(trip.behind)GMPLD0/GAPC1.Mode.stVal == PUSH or
       not pushed and $(trip.behind)GMPLD0/GAPC1.Mode.stVal == OFFLINE) and
      (pulled and $(trip.ahead)GMPLD0/GAPC1.Mode.stVal == PULL or
       not pulled and $(trip.ahead)GMPLD0/GAPC1.Mode.stVal == OFFLINE)

expect:
  - name: The groups never drive against each other
    never: west_blows and east_blows or west_sucks and east_sucks
  # A group that raises its alarm leaves its mode by itself, a moment before ATO learns of it.
  - name: The brake is released only when both groups report the ordered modes
    always: setting_out and not alarm implies set_for_east or set_for_west
  # A group's hold-off of 100 ms, ATO's loop of 200 ms, and four frames of 10 ms.
  - name: A lost stream or an alarm stops both fans and applies the brake
    when: lost or alarm
    then: not west_turns and not east_turns and ATPLD0/GAPC1.Tr.general
    within: $(within)
  # What a group does to the duct is judged by two valves' reports. Those must not be out of date.
  - for_each: {g: [{name: W, end: west, segment: V1}, {name: E, end: east, segment: V4}]}
    name: The $(g.end) group blows or sucks whenever its valves let it
    always: >-
      $(g.name)GMPLD0/GAPC1.Run.stVal and plant/$(g.name)$(g.segment).position != closed implies
      ($(g.end)_blows or plant/$(g.name)V2.position == closed) and
      ($(g.end)_sucks or plant/$(g.name)V6.position == closed)
  - name: The groups drive eastwards together
    reachable: west_blows and east_sucks and ATOLD0/GAPC1.Phase.stVal == driving
  - name: They drive westwards together
    reachable: east_blows and west_sucks and ATOLD0/GAPC1.Phase.stVal == driving
