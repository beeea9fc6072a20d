version: 1
name: A bay is tested in test/blocked, and no breaker moves
description: >-
  One bay is tested while the other stays in service. A test set injects trips into the first
  bay's relay. Its breaker hears them but is blocked, and the incomer ignores the breaker failure
  trip that follows, because that has the test flag. Afterwards a real fault is cleared.
duration: 6 s

params:
  mode: test/blocked  # of the bay under test. In `test` its breaker opens
  incomer_quality: hold  # with `ignore`, the incomer takes the test for a real failure
  injection_ends: 3 s  # after 4 s, the bay returns to service with a trip standing

include: substation/drawings/maintenance

plant:
  - name: Work
    data: {in_hand: BOOLEAN}
  - for_each: {n: 1..2}
    name: CT$(n)
    data: {current: {type: FLOAT32, value: 400}}

ieds:
  - for_each: {n: 1..2}
    name: PROT$(n)
    output_delay: 0.5 ms .. 1 ms
    ldevices:
      - inst: LD0
        nodes:
          - name: PTOC1
            type: overcurrent
            settings: {pickup: 1200, delay: 30 ms}
            inputs: {current: plant/CT$(n).current}
        datasets: [{name: dsTrip, members: [PTOC1.Op.general, PTOC1.Op.q, PTOC1.Op.t]}]
        gse_controls: [{name: gcbTrip, dataset: dsTrip, appid: 801$(n)}]

  - for_each: {n: 1..2}
    name: BAY$(n)
    input_delay: 1 ms .. 2 ms
    ldevices:
      - inst: LD0
        nodes:
          - name: XCBR1
            type: breaker
            inputs: {trip: PROT$(n)LD0/PTOC1.Op.general}
          - name: RBRF1
            type: breaker_failure
            settings: {delay: 120 ms}
            inputs: {start: PROT$(n)LD0/PTOC1.Op.general, position: XCBR1.Pos.stVal}
        datasets: [{name: dsBay, members: [RBRF1.OpEx.general, RBRF1.OpEx.q, LLN0.Beh.stVal]}]
        gse_controls: [{name: gcbBay, dataset: dsBay, appid: 802$(n)}]

  - name: INCOMER
    ldevices:
      - inst: LD0
        nodes:
          - name: XCBR1
            type: breaker
            inputs: {bay1: BAY1LD0/RBRF1.OpEx.general, bay2: BAY2LD0/RBRF1.OpEx.general}
            quality: {bay1: $(incomer_quality), bay2: $(incomer_quality)}

timeline:
  - at: 1 s
    set: {plant/Work.in_hand: true, PROT1LD0/LLN0.Mod.stVal: $(mode), BAY1LD0/LLN0.Mod.stVal: $(mode)}
  - {at: 1.5 s, set: {plant/CT1.current: 5000}}
  - {at: 1.6 s, set: {plant/CT1.current: 400}}
  - {at: 2 s, set: {plant/CT1.current: 5000}}  # for long enough to try breaker failure too
  - {at: $(injection_ends), set: {plant/CT1.current: 400}}
  - {at: 4 s, set: {PROT1LD0/LLN0.Mod.stVal: on, BAY1LD0/LLN0.Mod.stVal: on}}
  - {at: 5 s, set: {plant/Work.in_hand: false, plant/CT1.current: 8000}}

define:
  all_closed: BAY1LD0/XCBR1.Pos.stVal == on and BAY2LD0/XCBR1.Pos.stVal == on
              and INCOMERLD0/XCBR1.Pos.stVal == on

expect:
  - name: No breaker moves during the work
    always: plant/Work.in_hand implies all_closed
  - name: The test gets as far as the breaker failure trip
    reachable: BAY1LD0/RBRF1.OpEx.general and BAY1LD0/RBRF1.OpEx.q == good+test
  # 30 ms to trip, up to 13 ms on the way, and 40 ms to open.
  - name: Back in service, a fault opens the bay's breaker
    when: plant/CT1.current == 8000
    then: BAY1LD0/XCBR1.Pos.stVal == off
    within: 85 ms
  - name: The incomer stays closed
    always: INCOMERLD0/XCBR1.Pos.stVal == on

verify: {losses: 2}

report:
  signals: [plant/CT1.current, BAY1LD0/LLN0.Beh.stVal, PROT1LD0/PTOC1.Op.general,
            PROT1LD0/PTOC1.Op.q, BAY1LD0/RBRF1.OpEx.general, "*/XCBR1.Pos.stVal"]
