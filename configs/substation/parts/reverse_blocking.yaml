# The behaviour of the station in reverse_blocking.scd, and what it must always do.
# It needs the plant `Fault`, with bus and f1 to f3, and `Defect`, with stuck, hung and open_coil.
scl: reverse_blocking.scd

params:
  wait: 30 ms
  failure_delay: 120 ms

include: substation/drawings/reverse_blocking

plant:
  - for_each: {n: 1..3}
    name: Line$(n)
    type: feeder
    settings: {load_current: 300}
    inputs:
      fault: Fault.f$(n)
      incomer: INCOMERLD0/XCBR1.Pos.stVal
      feeder: F$(n)LD0/XCBR1.Pos.stVal
  - for_each: {n: 1..3}
    name: Coil$(n)
    type: logic
    settings: {invert: [broken]}
    inputs: {trip: F$(n)LD0/PTRC1.Tr.general, broken: Defect.open_coil}
  - name: Downstream
    type: logic
    settings: {condition: "Fault.bus or max(Line1.current, Line2.current, Line3.current) > 600"}
  - name: Infeed
    type: feeder
    settings: {load_current: 900}
    inputs: {fault: Downstream.Ind1.stVal, incomer: INCOMERLD0/XCBR1.Pos.stVal}
  - {name: Operator, data: {reset: BOOLEAN, close: BOOLEAN}}

ieds:
  - for_each: {n: 1..3}
    name: F$(n)
    ldevices:
      - inst: LD0
        nodes:
          - name: PTOC1
            type: overcurrent
            settings: {pickup: 600, delay: 50 ms}
            inputs: {current: plant/Line$(n).current, block: plant/Defect.hung}
          - {name: PTRC1, type: trip_conditioning, inputs: {overcurrent: PTOC1.Op.general}}
          - name: RBRF1
            type: breaker_failure
            settings: {delay: $(failure_delay), retrip_delay: 60 ms, current_above: 50}
            inputs: {start: PTRC1.Tr.general, current: plant/Line$(n).current}
          - name: XCBR1
            type: breaker
            settings: {opening_time: 35 ms .. 45 ms}
            inputs: {coil1: plant/Coil$(n).Ind1.stVal, coil2: RBRF1.OpIn.general, stuck: plant/Defect.stuck}

  - name: INCOMER
    grace: 2 s
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: logic
            settings:
              condition: F1LD0/PTOC1.Str.general or F2LD0/PTOC1.Str.general or F3LD0/PTOC1.Str.general
              when_lost: false
          - name: PTOC1  # the fast stage, for the bus
            type: overcurrent
            settings: {pickup: 2000, delay: $(wait)}
            inputs: {current: plant/Infeed.current, block: GAPC1.Ind1.stVal}
          - name: PTOC2  # the back-up, which nothing blocks
            type: overcurrent
            settings: {pickup: 2000, delay: 400 ms}
            inputs: {current: plant/Infeed.current}
          - name: PTRC1
            type: trip_conditioning
            settings: {lockout: true}
            inputs:
              bus: PTOC1.Op.general
              backup: PTOC2.Op.general
              failure1: F1LD0/RBRF1.OpEx.general
              failure2: F2LD0/RBRF1.OpEx.general
              failure3: F3LD0/RBRF1.OpEx.general
              reset: plant/Operator.reset
          - name: XCBR1
            type: breaker
            settings: {opening_time: 35 ms .. 45 ms}
            inputs: {trip: PTRC1.Tr.general, close: plant/Operator.close}

define:
  fed: plant/Infeed.current > 2000
  feeder_fault: fed and not plant/Fault.bus
  defect: plant/Defect.stuck or plant/Defect.hung

expect:
  - name: A feeder fault is cleared within 100 ms
    when: feeder_fault and not defect and not plant/Defect.open_coil
    then: not fed
    within: 100 ms
  - name: The incomer stays closed for a feeder fault
    always: feeder_fault and not defect implies not INCOMERLD0/PTRC1.Tr.general
  - name: A retrip clears a fault behind an open trip coil within 160 ms
    when: feeder_fault and plant/Defect.open_coil
    then: not fed
    within: 160 ms
  - name: A bus fault is cleared within 80 ms
    when: fed and plant/Fault.bus
    then: not fed
    within: 80 ms
  - name: A fault behind a stuck breaker is cleared within 230 ms
    when: feeder_fault and plant/Defect.stuck
    then: not fed
    within: 230 ms
  - name: A fault whose relay blocks but does not trip is cleared within 450 ms
    when: feeder_fault and plant/Defect.hung
    then: not fed
    within: 450 ms
  - for_each: {n: 1..3}
    name: Feeder $(n) trips only for its own fault
    never: F$(n)LD0/PTRC1.Op.general and not plant/Fault.f$(n)

verify: {losses: 2}

report:
  signals: [plant/Infeed.current, plant/Line*.current, F*/PTOC1.Str.general, F*/RBRF1.OpEx.general,
            INCOMERLD0/GAPC1.Ind1.stVal, INCOMERLD0/PTOC*.Op.general, INCOMERLD0/PTRC1.Tr.general,
            "*/XCBR1.Pos.stVal"]
