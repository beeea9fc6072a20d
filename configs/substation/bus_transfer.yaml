# It needs the extra `grid`.
version: 1
name: Bus transfer restores a section from the other supply, but never onto a fault
description: >-
  Main-tie-main: two bus sections, each with its own supply, and an open coupler. When a supply
  fails, its incomer opens and the coupler closes. The timeline provokes each function in turn.
duration: 15 s

params:
  voltage_delay: 200 ms
  block_for_faults: true
  sides: [{own: A, other: B, appid: 8031}, {own: B, other: A, appid: 8032}]

include: substation/drawings/bus_transfer

plant:
  - name: Grid
    type: power_network
    settings:
      buses:
        - {for_each: {s: $(sides)}, name: HV$(s.own), kv: 110}
        - {for_each: {s: $(sides)}, name: Feed$(s.own), kv: 20}
        - {for_each: {s: $(sides)}, name: Bus$(s.own), kv: 20}
      sources:
        - {for_each: {s: $(sides)}, name: Supply$(s.own), bus: HV$(s.own), short_circuit_mva: 2500}
      transformers:
        - {for_each: {s: $(sides)}, name: T$(s.own), from: HV$(s.own), to: Feed$(s.own), mva: 25, uk_percent: 12}
      loads:
        - {for_each: {s: $(sides)}, name: Load$(s.own), bus: Bus$(s.own), mw: 9, mvar: 3}
      breakers:
        - {for_each: {s: $(sides)}, name: Q$(s.own), from: Feed$(s.own), to: Bus$(s.own)}
        - {name: Tie, from: BusA, to: BusB}
      faults: [{name: Flashover, at: BusA}]
    inputs: {QA: INALD0/XCBR1.Pos.stVal, QB: INBLD0/XCBR1.Pos.stVal, Tie: TIELD0/XCBR1.Pos.stVal}
  - {name: Operator, data: {open_tie: BOOLEAN, close_incomers: BOOLEAN, reset: BOOLEAN}}
  - {name: Case, data: {dip: BOOLEAN, blackout: BOOLEAN}}

ieds:
  - for_each: {s: $(sides)}
    name: IN$(s.own)
    grace: 2 s
    ldevices:
      - inst: LD0
        nodes:
          - name: PTOC1
            type: overcurrent
            settings: {pickup: 1500, delay: 400 ms}
            inputs: {current: plant/Grid.Q$(s.own).current}
          - name: PTUV1  # a bus fault takes the voltage too, and must not start a transfer
            type: undervoltage
            settings: {pickup: 14000, delay: $(voltage_delay)}
            inputs: {voltage: plant/Grid.Feed$(s.own).voltage, block: GAPC4.Ind1.stVal}
          - name: PTOV1
            type: overvoltage
            settings: {pickup: 23000, delay: $(voltage_delay)}
            inputs: {voltage: plant/Grid.Feed$(s.own).voltage}
          - name: GAPC1  # this side can carry the other
            type: logic
            settings:
              condition: XCBR1.Pos.stVal == on and not (PTUV1.Str.general or PTOV1.Str.general)
          - name: GAPC2  # give up this supply
            type: logic
            settings:
              condition: >
                (PTUV1.Op.general or PTOV1.Op.general) and XCBR1.Pos.stVal == on
                and IN$(s.other)LD0/GAPC1.Ind1.stVal and TIELD0/XCBR1.Pos.stVal == off
              when_lost: false
          - name: GAPC3  # ask for the coupler, until it has moved
            type: latch
            inputs: {set: GAPC2.Ind1.stVal, reset: GAPC5.Ind1.stVal}
          - {name: GAPC4, type: logic, settings: {condition: PTOC1.Str.general and $(block_for_faults)}}
          - {name: GAPC5, type: logic, settings: {condition: TIELD0/XCBR1.Pos.stVal == on}}
          - name: PTRC1
            type: trip_conditioning
            settings: {lockout: [fault]}
            inputs: {fault: PTOC1.Op.general, transfer: GAPC2.Ind1.stVal, reset: plant/Operator.reset}
          - name: CILO1
            type: interlock
            settings: {require: {tie: off}, close_condition: not GAPC3.Ind1.stVal}
            inputs: {tie: TIELD0/XCBR1.Pos.stVal}
          - name: XCBR1
            type: breaker
            settings: {opening_time: 35 ms .. 45 ms}
            inputs:
              trip: PTRC1.Tr.general
              close: plant/Operator.close_incomers
              enable_close: CILO1.EnaCls.stVal
        datasets: [{name: dsBay, members: [XCBR1.Pos.stVal, GAPC1.Ind1.stVal, GAPC3.Ind1.stVal]}]
        gse_controls: [{name: gcbBay, dataset: dsBay, appid: $(s.appid), vlan: 10}]

  - name: TIE
    grace: 2 s
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: logic
            settings:
              condition: a_asks and a == off and b_can or b_asks and b == off and a_can
              when_lost: false
            inputs:
              a: INALD0/XCBR1.Pos.stVal
              a_can: INALD0/GAPC1.Ind1.stVal
              a_asks: INALD0/GAPC3.Ind1.stVal
              b: INBLD0/XCBR1.Pos.stVal
              b_can: INBLD0/GAPC1.Ind1.stVal
              b_asks: INBLD0/GAPC3.Ind1.stVal
          - name: XCBR1
            type: breaker
            settings: {initially: open, closing_time: 55 ms .. 65 ms}
            inputs: {close: GAPC1.Ind1.stVal, open: plant/Operator.open_tie}
        datasets: [{name: dsBay, members: [XCBR1.Pos.stVal]}]
        gse_controls: [{name: gcbBay, dataset: dsBay, appid: 8033, vlan: 10}]

timeline:
  # A dip of 150 ms.
  - {at: 1 s, set: {plant/Grid.SupplyA.per_unit: 0.6, plant/Case.dip: true}}
  - {at: 1.15 s, set: {plant/Grid.SupplyA.per_unit: 1}}
  - {at: 1.9 s, set: {plant/Case.dip: false}}
  # Supply A is lost for a second. Then supply B is too high for one.
  - {at: 2 s, set: {plant/Grid.SupplyA.in_service: false}}
  - {at: 3 s, set: {plant/Grid.SupplyA.in_service: true}}
  - {at: 6 s, set: {plant/Grid.SupplyB.per_unit: 1.2}}
  - {at: 7 s, set: {plant/Grid.SupplyB.per_unit: 1}}
  # After each, the operator tries to close the incomer too soon, and then opens the coupler.
  - {for_each: {t: [4, 8]}, at: $(t) s, set: {plant/Operator.close_incomers: true}}
  - {for_each: {t: [4, 8]}, at: $(t).5 s, set: {plant/Operator.open_tie: true}}
  - {for_each: {t: [5, 9]}, at: $(t) s, set: {plant/Operator: {open_tie: false, close_incomers: false}}}
  # Both supplies fail.
  - {at: 10 s, set: {plant/Grid: {SupplyA.in_service: false, SupplyB.in_service: false}, plant/Case.blackout: true}}
  - {at: 11 s, set: {plant/Grid: {SupplyA.in_service: true, SupplyB.in_service: true}}}
  - {at: 12 s, set: {plant/Case.blackout: false}}
  # A fault on section A, and a try at closing onto it.
  - {at: 13 s, set: {plant/Grid.Flashover.applied: true}}
  - {at: 14 s, set: {plant/Operator.close_incomers: true}}

define:
  a: INALD0/XCBR1.Pos.stVal
  b: INBLD0/XCBR1.Pos.stVal
  tie: TIELD0/XCBR1.Pos.stVal
  normal: a == on and b == on and tie == off

expect:
  - name: Section A is back within 350 ms of losing its supply
    when: not plant/Grid.SupplyA.in_service and plant/Grid.SupplyB.in_service
    then: plant/Grid.BusA.voltage > 18000
    within: 350 ms
  - name: Section B is back to normal within 350 ms of an overvoltage
    when: plant/Grid.BusB.voltage > 23000
    then: 18000 < plant/Grid.BusB.voltage < 22000
    within: 350 ms
  - name: The supplies are never in parallel
    never: a != off and b != off and tie != off
  - name: The operator can go back to normal
    when: plant/Operator.open_tie
    then: normal
    within: 150 ms
  - name: A dip moves nothing
    always: plant/Case.dip implies normal
  - name: Nothing moves when both supplies fail
    always: plant/Case.blackout implies normal
  - name: A bus fault is cleared within 450 ms
    when: plant/Grid.Flashover.present
    then: not plant/Grid.BusA.live
    within: 450 ms
  - name: The coupler never closes onto a bus fault
    always: plant/Grid.Flashover.present implies tie == off
  - name: Nor does the incomer, which is locked out
    always: plant/Grid.Flashover.present and plant/Operator.close_incomers implies a == off

verify: {losses: 2}

report:
  signals: [plant/Grid.Bus*.voltage, plant/Grid.Q*.current, plant/Grid.Tie.current, "*/XCBR1.Pos.stVal",
            IN*/PT*V1.Op.general, IN*/GAPC3.Ind1.stVal, IN*/PTRC1.LockOut.stVal]
