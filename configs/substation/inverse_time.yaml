version: 1
name: Inverse-time relays meet their curves under changing and intermittent currents
description: >-
  A test set injects currents into three inverse-time relays that differ in how they reset. Each
  must trip within margin of the time that its formulas give, which due lists in milliseconds.
duration: 75 s

params:
  margin: 30  # ms. A run needs only 1, and a proof more, since it keeps bounds
  tms: 0.3
  relays:
    - {name: Plain, curve: iec_very_inverse, reset_curve: definite, reset_time: 0 s}
    - {name: Holding, curve: iec_very_inverse, reset_curve: definite, reset_time: 500 ms}
    - {name: Disc, curve: ieee_very_inverse, reset_curve: inverse, reset_time: 0 s}
  # Each test is a first current, a second from `at[0]` ms, and a third from `at[1]` ms.
  tests:
    - {name: a slight overload, amperes: [180, 180, 180], at: [100, 200], due: [5063, 5063, 2774]}
    - {name: a growing fault, amperes: [400, 400, 1000], at: [100, 300], due: [650, 650, 392]}
    - {name: a short gap, amperes: [1000, 50, 1000], at: [100, 400], due: [850, 750, 514]}
    - {name: a long gap, amperes: [1000, 50, 1000], at: [100, 800], due: [1250, 1250, 923]}
    - {name: a sag to the pickup, amperes: [1000, 97, 1000], at: [100, 800], due: [1150, 1150, 907]}

plant:
  - name: TestSet
    data: {current: FLOAT32, test: {type: INT8, value: -1}}

ieds:
  - name: RELAY
    ldevices:
      - inst: LD0
        nodes:
          - for_each: {r: $(relays)}
            name: $(r.name)PTOC1
            type: overcurrent
            settings:
              pickup: 100
              curve: $(r.curve)
              tms: $(tms)
              reset_curve: $(r.reset_curve)
              reset_time: $(r.reset_time)
              proof_steps: 50
            inputs: {current: plant/TestSet.current}
          - for_each: {t: 0..4, r: 0..2}
            name: T$(t)R$(r)GAPC1  # the stopwatch: the trip may come from now on
            type: logic
            settings:
              condition: plant/TestSet.test == $(t)
              on_delay: "$(tests[t].due[r] - margin) ms"
        datasets: [{name: dsTrips, members: [{for_each: {r: $(relays)}, item: $(r.name)PTOC1.Op.general}]}]
        gse_controls: [{name: gcbTrips, dataset: dsTrips, appid: 8051}]

timeline:
  - for_each: {t: 0..4}
    at: $(1000 + 15000 * t) ms
    set: {plant/TestSet.test: $(t), plant/TestSet.current: "$(tests[t].amperes[0])"}
  - for_each: {t: 0..4, part: 0..1}
    at: "$(1000 + 15000 * t + tests[t].at[part]) ms"
    set: {plant/TestSet.current: "$(tests[t].amperes[part + 1])"}
  - for_each: {t: 0..4}
    at: $(7000 + 15000 * t) ms
    set: {plant/TestSet.test: -1, plant/TestSet.current: 0}

expect:
  - for_each: {t: 0..4, r: 0..2}
    name: "$(relays[r].name), $(tests[t].name): in time"
    when: plant/TestSet.test == $(t)
    then: "RELAYLD0/$(relays[r].name)PTOC1.Op.general"
    within: "$(tests[t].due[r] + margin) ms"
  - for_each: {t: 0..4, r: 0..2}
    name: "$(relays[r].name), $(tests[t].name): not early"
    always: >
      plant/TestSet.test == $(t) and RELAYLD0/$(relays[r].name)PTOC1.Op.general
      implies RELAYLD0/T$(t)R$(r)GAPC1.Ind1.stVal

report:
  signals: [plant/TestSet.current, RELAYLD0/*PTOC1.*]
