version: 1
name: Aeromovel power train that loses each stream in turn
description: >-
  A group in PUSH loses each of its streams in turn, for 10 s in every 25. First each device is cut
  off from its commands, and then GMP from each report and from the request.
duration: $(25 * len(cuts) + 20) s

params:
  valves: [V0, V1, V2, V3, V4, V5, V6, V7, VP0, VP1]
  cuts:
    - {for_each: {v: $(valves)}, ied: $(v), from: GMP, block: Commands, node: KVLV1}
    - {ied: MOTOR, from: GMP, block: Commands, node: ZMOT1}
    - {for_each: {v: $(valves)}, ied: GMP, from: $(v), block: Report, node: GAPC1}
    - {ied: GMP, from: MOTOR, block: Report, node: GAPC1}
    - {ied: GMP, from: ATS, block: Request, node: GAPC1}
  trials:
    - for_each: {n: 0..$(len(cuts) - 1)}
      cut: $(cuts[n])
      number: $(n + 1)
      at: $(25 * n + 20)
      title: "$(cuts[n].ied) loses $(cuts[n]['from']):"
      # GMP needs to command these four, and to hear them, on the way to OFFLINE.
      duct: $(n % 11 == 0 or n % 11 == 1 or n % 11 == 4 or n % 11 == 5)

include:
  - {file: aeromovel/parts/group, params: {stroke: 2 s}}
  - {file: aeromovel/parts/scripted_requests, params: {initially: PUSH}}
  - aeromovel/parts/safety
  - aeromovel/parts/offline
  - aeromovel/parts/chart

plant:
  - {name: TRIAL, data: {number: INT8U}}  # 0 while all streams arrive

timeline:
  - {for_each: {t: $(trials)}, at: $(t.at) s, set: {plant/TRIAL.number: $(t.number)}}
  - {for_each: {t: $(trials)}, at: $(t.at + 10) s, set: {plant/TRIAL.number: 0}}

faults:
  - for_each: {t: $(trials)}
    kind: drop
    stream: $(t.cut['from'])LD0/LLN0$GO$gcb$(t.cut.block)
    ied: $(t.cut.ied)
    at: $(t.at) s
    until: $(t.at + 10) s

define:
  pushing: running and push_pattern and GMPLD0/GAPC1.Mode.stVal == PUSH

expect:
  # A loss shows within 3.65 s. The device and GMP each hold off for 100 ms.
  - for_each: {t: $(trials)}
    name: $(t.title) it raises its alarm, and the fan stops
    when: plant/TRIAL.number == $(t.number)
    then: >-
      $(t.cut.ied)LD0/$(t.cut.node).Alm.stVal and GMPLD0/GAPC1.Alm.stVal and
      plant/MOTOR.state == stopped
    within: 3.9 s
  - for_each: {t: $(trials)}
    if: $(not t.duct or t.number == len(cuts))
    name: $(t.title) the group goes OFFLINE
    when: plant/TRIAL.number == $(t.number)
    then: idle and GMPLD0/GAPC1.Mode.stVal == OFFLINE
    within: 8 s
  - name: The group reports PUSH only when the valves stand so
    always: GMPLD0/GAPC1.Mode.stVal == PUSH implies push_pattern
  - name: A motor that has lost its commands does not wait for GMP
    always: MOTORLD0/ZMOT1.Alm.stVal implies plant/MOTOR.state == stopped
  - name: No valve moves before GMP has raised its alarm
    never: plant/TRIAL.number > 0 and not push_pattern and not GMPLD0/GAPC1.Alm.stVal
  - name: The group is back in PUSH when the stream is
    when: plant/TRIAL.number == 0
    then: pushing and not GMPLD0/GAPC1.Alm.stVal
    within: 15 s
