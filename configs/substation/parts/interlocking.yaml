# Two bays whose switches must never both be closed, and what they must always do.
# It needs the plant `LineOperator` and `EarthOperator`, each with open and close.
params:
  select_time: 20 ms

include: substation/drawings/interlocking

plant:
  - {name: Panel, data: {open_breaker: BOOLEAN, close_breaker: BOOLEAN}}

ieds:
  - name: LINE
    grace: 2 s
    ldevices:
      - inst: LD0
        nodes:
          - name: XCBR1
            type: breaker
            settings: {initially: open}
            inputs: {open: plant/Panel.open_breaker, close: plant/Panel.close_breaker}
          - name: CILO1
            type: interlock
            settings:
              require: {breaker: off, earth: off}
              close_condition: not EARTHLD0/CSWI1.SelCls.stVal
              open_condition: breaker == off
            inputs: {breaker: XCBR1.Pos.stVal, earth: EARTHLD0/XSWI1.Pos.stVal}
          - name: CSWI1
            type: switch_controller
            settings: {select_time: $(select_time)}
            inputs:
              open: plant/LineOperator.open
              close: plant/LineOperator.close
              position: XSWI1.Pos.stVal
              enable_open: CILO1.EnaOpn.stVal
              enable_close: CILO1.EnaCls.stVal
          - name: XSWI1  # the bus disconnector
            type: disconnector
            settings: {travel_time: 2 s +- 10 %}
            inputs: {open: CSWI1.OpOpn.general, close: CSWI1.OpCls.general}
        datasets: [{name: dsBay, members: [XSWI1.Pos.stVal, CSWI1.SelCls.stVal]}]
        gse_controls: [{name: gcbBay, dataset: dsBay, appid: 0041, vlan: 10}]

  - name: EARTH
    grace: 2 s
    ldevices:
      - inst: LD0
        nodes:
          - name: CILO1
            type: interlock
            settings: {require: {line: off}, close_condition: not LINELD0/CSWI1.SelCls.stVal}
            inputs: {line: LINELD0/XSWI1.Pos.stVal}
          - name: CSWI1
            type: switch_controller
            settings: {select_time: $(select_time)}
            inputs:
              open: plant/EarthOperator.open
              close: plant/EarthOperator.close
              position: XSWI1.Pos.stVal
              enable_close: CILO1.EnaCls.stVal
          - name: XSWI1  # the bus earth switch
            type: earth_switch
            settings: {travel_time: 2 s +- 10 %}
            inputs: {open: CSWI1.OpOpn.general, close: CSWI1.OpCls.general}
        datasets: [{name: dsBay, members: [XSWI1.Pos.stVal, CSWI1.SelCls.stVal]}]
        gse_controls: [{name: gcbBay, dataset: dsBay, appid: 0042, vlan: 10}]

define:
  disconnector: LINELD0/XSWI1.Pos.stVal
  earth_switch: EARTHLD0/XSWI1.Pos.stVal

expect:
  - name: The line is never switched onto the earthed bus
    never: disconnector != off and earth_switch != off

verify: {losses: 2}

report:
  signals: ["*/X*.Pos.stVal", "*/CILO1.EnaCls.stVal", "*/CSWI1.SelCls.stVal", plant/*Operator.*]
