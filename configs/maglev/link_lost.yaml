version: 1
name: Maglev link lost in a handover, so the vehicle brakes
description: >-
  The link between the districts fails, both ways, just after the request. The first to notice has
  the vehicle brake. goosesim verify lets any one IED lose any one stream for good, at any moment.
duration: 2 min

params:
  at: 11 s          # the vehicle enters the handover zone at 10.8 s

include: [maglev/parts/line, maglev/parts/safety]

faults:
  - {kind: drop, stream: DCS1LD0/LLN0$GO$gcbNext, at: $(at)}
  - {kind: drop, stream: DCS2LD0/LLN0$GO$gcbPrev, at: $(at)}

verify:
  may_fail: [{}]

define:
  cut: not DCS1LD0/GAPC1.Traction.stVal and not DCS2LD0/GAPC1.Traction.stVal
  second_gives_up: DCS2LD0/GAPC1.Cause.stVal == link_lost and not DCS2LD0/GAPC1.Responsible.stVal
  link_lost: >-
    DCS1LD0/GAPC1.Cause.stVal == link_lost or DCS2LD0/GAPC1.Cause.stVal == link_lost
    or VCSLD0/GAPC1.Alm.stVal
  handing: DCS1LD0/GAPC1.NextNum.stVal > 0 and DCS1LD0/GAPC1.Traction.stVal
  accepting: >-
    DCS2LD0/GAPC1.Stage.stVal != idle and DCS2LD0/GAPC1.Stage.stVal != failed and
    not DCS2LD0/GAPC1.Responsible.stVal

expect:
  - name: Both districts cut traction, and the vehicle brakes
    when: link_lost
    then: cut and VCSLD0/GAPC1.Brake.stVal
    within: 20 ms
  - name: The vehicle stops
    reachable: link_lost and plant/MAGLEV.phase == stopped
  # An IED's first LGOS node watches VCS, or at VCS the first district. The second watches the other.
  - name: No district supplies traction to a vehicle that it has lost
    never: >-
      DCS1LD0/GAPC1.Traction.stVal and not DCS1LD0/LGOS1.St.stVal or
      DCS2LD0/GAPC1.Traction.stVal and not DCS2LD0/LGOS1.St.stVal
  - name: No district goes on with a handover without its neighbour
    never: handing and not DCS1LD0/LGOS2.St.stVal or accepting and not DCS2LD0/LGOS2.St.stVal
  - name: The second district stops an approaching vehicle if it cannot hear the first
    when: VCSLD0/GAPC1.InZone.stVal and not DCS2LD0/LGOS2.St.stVal
    then: VCSLD0/GAPC1.Brake.stVal
    within: 20 ms
  - name: A second district that fails tells the first itself
    when: second_gives_up
    then: not DCS1LD0/GAPC1.Traction.stVal
    within: 10 ms
  - name: The vehicle does not run on without a district that it needs
    never: >-
      not VCSLD0/GAPC1.Brake.stVal and (
      VCSLD0/GAPC1.Home.stVal == 2 and not VCSLD0/LGOS2.St.stVal or
      VCSLD0/GAPC1.Home.stVal == 1 and (VCSLD0/GAPC1.InZone.stVal or VCSLD0/GAPC1.Both.stVal) and
      not (VCSLD0/LGOS1.St.stVal and VCSLD0/LGOS2.St.stVal))
