# It needs the extra `grid`.
version: 1
name: Auto-reclose rides through transient faults, and locks out for a lasting one
description: >-
  An overhead line and a cable on a 20 kV bus that is earthed through a resistor. The line's relay
  recloses twice, by GOOSE to the breaker's own IED. The timeline provokes each outcome in turn.
duration: 68 s

params:
  first_dead_time: 300 ms
  incomer_tms: 0.4

include: substation/drawings/auto_reclose

plant:
  - name: Grid
    type: power_network
    settings:
      buses: [{name: HV, kv: 110}, {name: Bus, kv: 20}, {name: Village, kv: 20}, {name: Town, kv: 20}]
      sources: [{name: Supply, bus: HV, short_circuit_mva: 2500}]
      transformers:
        - {name: T1, from: HV, to: Bus, mva: 25, uk_percent: 12, ur_percent: 0.4, to_neutral_ohms: 40}
      lines:
        - {name: Line, from: Bus, to: Village, km: 12, r: 0.2, x: 0.37, c: 10, c0: 5}
        - {name: Cable, from: Bus, to: Town, km: 15, r: 0.13, x: 0.11, c: 300}
      loads: [{name: Farms, bus: Village, mw: 3, mvar: 1}, {name: Shops, bus: Town, mw: 5, mvar: 2}]
      breakers:
        - {name: Q0, from: T1, to: Bus}
        - {name: Q1, from: Bus, to: Line}
        - {name: Q2, from: Bus, to: Cable}
      faults:
        - {name: Lightning, at: Line, kind: earth, transient: true, deionising_time: 150 ms}
        - {name: Bird, at: Line, kind: earth, transient: true}
        - {name: Branch, at: Line, along: 0.8, transient: true, deionising_time: 800 ms}
        - {name: Pole, at: Line, along: 0.5}
        - {name: Terminal, at: Line, along: 0}
        - {name: Joint, at: Cable, kind: earth}
        - {name: Busbar, at: Bus}
    inputs: {Q0: INCOMERLD0/XCBR1.Pos.stVal, Q1: BREAKERLD0/XCBR1.Pos.stVal, Q2: CABLELD0/XCBR1.Pos.stVal}
  - {name: Operator, data: {open: BOOLEAN, close: BOOLEAN, wants_it_open: BOOLEAN}}
  - {name: Defect, data: {stuck: BOOLEAN}}

ieds:
  - name: LINE
    grace: 2 s
    ldevices:
      - inst: LD0
        nodes:
          - name: PTOC1
            type: overcurrent
            settings: {pickup: 300, curve: iec_standard_inverse, tms: 0.1}
            inputs: {current: plant/Grid.Q1.current}
          - name: PTOC2  # a fault this close is in the station, where nothing heals
            type: overcurrent
            settings: {pickup: 5000, delay: 20 ms}
            inputs: {current: plant/Grid.Q1.current}
          - name: EFPTOC1
            type: overcurrent
            settings: {pickup: 25, delay: 200 ms, direction: forward, characteristic_angle: -45}
            inputs: {current: plant/Grid.Q1.residual_current, angle: plant/Grid.Q1.residual_angle}
          - name: PTRC1
            type: trip_conditioning
            inputs: {phase: PTOC1.Op.general, close_in: PTOC2.Op.general, earth: EFPTOC1.Op.general}
          - name: RREC1
            type: auto_reclose
            settings: {dead_times: [$(first_dead_time), 2 s], reclaim_time: 4 s}
            inputs:
              start: PTRC1.Op.general
              block: PTOC2.Op.general
              position: BREAKERLD0/XCBR1.Pos.stVal
        datasets: [{name: dsOrders, members: [PTRC1.Tr.general, RREC1.OpCls.general]}]
        gse_controls: [{name: gcbOrders, dataset: dsOrders, appid: 8021, vlan: 10}]

  - name: BREAKER
    grace: 2 s
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: logic
            settings: {condition: LINELD0/RREC1.OpCls.general or plant/Operator.close}
          - name: XCBR1
            type: breaker
            settings: {opening_time: 35 ms .. 45 ms, closing_time: 55 ms .. 65 ms}
            inputs:
              trip: LINELD0/PTRC1.Tr.general
              open: plant/Operator.open
              close: GAPC1.Ind1.stVal
              stuck: plant/Defect.stuck
        datasets: [{name: dsPosition, members: [XCBR1.Pos.stVal]}]
        gse_controls: [{name: gcbPosition, dataset: dsPosition, appid: 0022, vlan: 10}]

  - name: CABLE
    ldevices:
      - inst: LD0
        nodes:
          - name: EFPTOC1  # the cable's own charging current is above its pickup
            type: overcurrent
            settings: {pickup: 25, delay: 200 ms, direction: forward, characteristic_angle: -45}
            inputs: {current: plant/Grid.Q2.residual_current, angle: plant/Grid.Q2.residual_angle}
          - {name: XCBR1, type: breaker, inputs: {trip: EFPTOC1.Op.general}}

  - name: INCOMER
    ldevices:
      - inst: LD0
        nodes:
          - name: PTOC1  # an induction disc, which has not run back when the next shot comes
            type: overcurrent
            settings:
              {pickup: 800, curve: iec_standard_inverse, tms: $(incomer_tms), reset_curve: inverse, reset_time: 3 s}
            inputs: {current: plant/Grid.Q0.current}
          - {name: XCBR1, type: breaker, inputs: {trip: PTOC1.Op.general}}

timeline:
  # The first shot succeeds. Then only the second does.
  - {at: 1 s, set: {plant/Grid.Lightning.applied: true}}
  - {at: 6 s, set: {plant/Grid.Lightning.applied: false}}
  - {at: 7 s, set: {plant/Grid.Branch.applied: true}}
  - {at: 15 s, set: {plant/Grid.Branch.applied: false}}
  # Neither does. The operator closes onto the fault at 21 s, and again once it is mended.
  - {at: 16 s, set: {plant/Grid.Pole.applied: true}}
  - {at: 21.3 s, set: {plant/Operator.wants_it_open: true}}
  - {at: 25 s, set: {plant/Grid.Pole.applied: false, plant/Operator.wants_it_open: false}}
  # The operator opens the line, and later closes it.
  - {at: 31 s, set: {plant/Operator: {open: true, wants_it_open: true}}}
  - {at: 34 s, set: {plant/Operator: {open: false, wants_it_open: false}}}
  # A fault in the station.
  - {at: 40 s, set: {plant/Grid.Terminal.applied: true}}
  - {at: 43 s, set: {plant/Grid.Terminal.applied: false}}
  # The breaker sticks during a dead time.
  - {at: 49 s, set: {plant/Grid.Bird.applied: true}}
  - {at: 49.4 s, set: {plant/Defect.stuck: true}}
  - {at: 51 s, set: {plant/Defect.stuck: false}}
  # The operator's close commands.
  - {for_each: {t: [21, 26, 35, 44, 52]}, at: $(t) s, set: {plant/Operator.close: true}}
  - {for_each: {t: [21, 26, 35, 44, 52]}, at: $(t).1 s, set: {plant/Operator.close: false}}
  # Faults that are not the line's.
  - {at: 58 s, set: {plant/Grid.Joint.applied: true}}
  # The breaker's IED falls silent. Last, a fault on the bus.
  - {at: 59 s, disable: BREAKERLD0/LLN0$GO$gcbPosition}
  - {at: 65 s, set: {plant/Grid.Busbar.applied: true}}

define:
  supplied: plant/Grid.Village.live
  status: LINELD0/RREC1.AutoRecSt.stVal
  shots: LINELD0/RREC1.RecCyc.stVal
  reclosing: LINELD0/RREC1.OpCls.general

expect:
  - name: The first shot heals a lightning strike
    when: plant/Grid.Lightning.present
    then: supplied and status == Successful and shots == 1 and not plant/Grid.Lightning.present
    within: 700 ms
  - name: The second shot heals a fallen branch
    when: plant/Grid.Branch.present
    then: supplied and status == Successful and shots == 2 and not plant/Grid.Branch.present
    within: 3.5 s
  - name: A lasting fault locks out after two shots
    when: plant/Grid.Pole.present
    then: status == Unsuccessful and shots == 2 and not supplied
    within: 4 s
  - name: It is ready again after the reclaim time
    when: status == Successful and not plant/Grid.Pole.present and not plant/Grid.Branch.present
    then: status == Ready and shots == 0
    within: 4 s
  - name: It is ready again after the operator has closed the mended line
    when: plant/Operator.close and not plant/Grid.Pole.present
    then: status == Ready
    within: 4.1 s
  - name: A close command that has no effect is withdrawn
    when: plant/Defect.stuck
    then: status == Unsuccessful and not reclosing
    within: 700 ms
  - name: It does not reclose after an operator has opened, or closed onto a fault
    always: plant/Operator.wants_it_open implies not reclosing
  - name: It is not ready while it cannot see the breaker
    when: not LINELD0/LGOS1.St.stVal
    then: status == NotReady
    within: 0 s
  - name: It does not reclose onto a fault in the station
    always: plant/Grid.Terminal.present implies not reclosing
  - name: A fault in the station is cleared within 80 ms
    when: plant/Grid.Terminal.current > 0
    then: not supplied
    within: 80 ms
  - name: The town keeps its supply through the line's faults
    always: not (plant/Grid.Joint.present or plant/Grid.Busbar.present) implies plant/Grid.Town.live
  - name: The cable clears its own earth fault, and the line stays in
    when: plant/Grid.Joint.current > 0
    then: supplied and not plant/Grid.Town.live
    within: 250 ms
  - name: The incomer clears a bus fault within 1.5 s
    when: plant/Grid.Busbar.current > 0
    then: not plant/Grid.Bus.live
    within: 1.5 s

verify: {losses: 2}

report:
  signals: [plant/Grid.Q1.current, plant/Grid.Q1.residual_current, plant/Grid.Village.voltage,
            plant/Grid.*.present, LINELD0/PTRC1.Tr.general, LINELD0/RREC1.*, "*/XCBR1.Pos.stVal"]
