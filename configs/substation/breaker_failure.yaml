version: 1
name: Breaker failure protection clears a fault behind a stuck breaker
description: >-
  A fault on a feeder whose breaker is stuck. The feeder's relay trips it in vain; breaker failure
  protection then trips the incomer, and an interlock keeps that from closing onto the fault.
duration: 3 s

params:
  stuck: true

include: substation/drawings/breaker_failure

network:
  vlans: [{id: 10, delay: 4 ms}]

plant:
  - name: World
    data:
      fault: BOOLEAN
      stuck: {type: BOOLEAN, value: $(stuck)}
  - name: Line
    type: feeder
    inputs:
      fault: plant/World.fault
      incomer: INCOMERLD0/XCBR1.Pos.stVal
      feeder: FEEDERLD0/XCBR1.Pos.stVal

ieds:
  - name: PROT
    ldevices:
      - inst: LD0
        nodes:
          - name: PTOC1
            type: overcurrent
            settings: {pickup: 1200, delay: 30 ms}
            inputs: {current: plant/Line.current}
        datasets: [{name: dsTrip, members: [PTOC1.Str.general, PTOC1.Op.general]}]
        gse_controls: [{name: gcbTrip, dataset: dsTrip, appid: 8001, vlan: 10}]

  - name: FEEDER
    ldevices:
      - inst: LD0
        nodes:
          - name: XCBR1
            type: breaker
            inputs: {trip: PROTLD0/PTOC1.Op.general, stuck: plant/World.stuck}
          - name: RBRF1
            type: breaker_failure
            settings: {delay: 120 ms}
            inputs: {start: PROTLD0/PTOC1.Op.general, position: XCBR1.Pos.stVal}
        datasets: [{name: dsBay, members: [XCBR1.Pos.stVal, RBRF1.OpEx.general]}]
        gse_controls: [{name: gcbBay, dataset: dsBay, appid: 8002, vlan: 10}]

  - name: INCOMER
    ldevices:
      - inst: LD0
        nodes:
          - {name: CSWI1, data: {OpCls.general: BOOLEAN}}
          - name: CILO1
            type: interlock
            settings: {require: {feeder: off}}
            inputs: {feeder: FEEDERLD0/XCBR1.Pos.stVal}
          - name: XCBR1
            type: breaker
            inputs:
              trip: FEEDERLD0/RBRF1.OpEx.general
              close: CSWI1.OpCls.general
              enable_close: CILO1.EnaCls.stVal

timeline:
  - {at: 1 s, set: {plant/World.fault: true}}
  - {at: 2 s, set: {INCOMERLD0/CSWI1.OpCls.general: true}}

expect:
  # 30 ms to trip, 120 ms for the breaker to fail, 40 ms for the incomer, and two hops of up to 10 ms.
  - name: The fault is cleared within 210 ms
    when: plant/Line.current > 1200
    then: plant/Line.current == 0
    within: 210 ms
  - name: The incomer opens only for a stuck breaker
    always: INCOMERLD0/XCBR1.Pos.stVal != on implies plant/World.stuck
  - name: The incomer is not closed onto the fault
    never: INCOMERLD0/CSWI1.OpCls.general and plant/Line.current > 0

report:
  signals: [plant/Line.current, PROTLD0/PTOC1.*, FEEDERLD0/XCBR1.Pos.stVal, FEEDERLD0/RBRF1.*,
            INCOMERLD0/XCBR1.Pos.stVal, INCOMERLD0/CSWI1.OpCls.general, INCOMERLD0/CILO1.*]
