# One power train group: a fan motor, eight on-off valves and two proportional valves, each with
# its own IED, and the group controller GMP. Every command and every report is a GOOSE frame.
params:
  prefix: ""                        # before each name, to tell one group from another
  request: ATSLD0/GAPC1.Mode.stVal  # where GMP reads the mode to be in
  controller: group_controller
  vlan: 1
  stroke: 2 s +- 10 %
  grace: 1.6 s                      # rides through two frames lost in a row
  initially: {V0: open, V1: closed, V2: closed, V3: closed, V4: closed, V5: open, V6: closed,
              V7: closed, VP0: 0, VP1: 0}
  on_off: [V0, V1, V2, V3, V4, V5, V6, V7]
  proportional: [VP0, VP1]
  valves: [V0, V1, V2, V3, V4, V5, V6, V7, VP0, VP1]

include:
  - {if: $(prefix == ''), file: aeromovel/drawings/power_train, params: {request: $(request)}}

plant:
  - for_each: {v: $(on_off)}
    name: $(prefix)$(v)
    type: valve
    settings:
      stroke: $(stroke)
      initially: $(initially[v])
    inputs: {open: $(prefix)$(v)LD0/KVLV1.OpOpn.general}
  - for_each: {v: $(proportional)}
    name: $(prefix)$(v)
    type: proportional_valve
    settings:
      stroke: $(stroke)
      initially: $(initially[v])
    inputs: {setpoint: $(prefix)$(v)LD0/KVLV1.PosSpt.stVal}
  - name: $(prefix)MOTOR
    type: motor
    inputs: {run: $(prefix)MOTORLD0/ZMOT1.OpRun.general}

ieds:
  - name: $(prefix)GMP
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: $(controller)
            inputs:
              request: $(request)
              motor: $(prefix)MOTORLD0/ZMOT1.St.stVal
              motor_alarm: $(prefix)MOTORLD0/ZMOT1.Alm.stVal
              for_each: {v: $(valves)}
              entries:
                $(v): $(prefix)$(v)LD0/KVLV1.Pos.stVal
                $(v)_alarm: $(prefix)$(v)LD0/KVLV1.Alm.stVal
        datasets:
          - name: dsCommands
            members:
              - {for_each: {v: $(valves)}, item: GAPC1.Cmd$(v).stVal}
              - GAPC1.Run.stVal
              - GAPC1.Mode.stVal
              - GAPC1.Phase.stVal
              - GAPC1.Alm.stVal
        gse_controls: [{name: gcbCommands, dataset: dsCommands, vlan: $(vlan)}]

  - for_each: {v: $(on_off)}
    name: $(prefix)$(v)
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: KVLV1
            type: valve_controller
            inputs:
              command: $(prefix)GMPLD0/GAPC1.Cmd$(v).stVal
              position: plant/$(prefix)$(v).position
        datasets: [{name: dsReport, members: [KVLV1.Pos.stVal, KVLV1.Alm.stVal]}]
        gse_controls: [{name: gcbReport, dataset: dsReport, vlan: $(vlan)}]

  - for_each: {v: $(proportional)}
    name: $(prefix)$(v)
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: KVLV1
            type: proportional_valve_controller
            inputs:
              command: $(prefix)GMPLD0/GAPC1.Cmd$(v).stVal
              opening: plant/$(prefix)$(v).opening
              moving: plant/$(prefix)$(v).moving
        datasets:
          - {name: dsReport, members: [KVLV1.Pos.stVal, KVLV1.Alm.stVal, KVLV1.PosPct.stVal]}
        gse_controls: [{name: gcbReport, dataset: dsReport, vlan: $(vlan)}]

  - name: $(prefix)MOTOR
    grace: $(grace)
    ldevices:
      - inst: LD0
        nodes:
          - name: ZMOT1
            type: motor_controller
            inputs:
              run: $(prefix)GMPLD0/GAPC1.Run.stVal
              state: plant/$(prefix)MOTOR.state
        datasets: [{name: dsReport, members: [ZMOT1.St.stVal, ZMOT1.Alm.stVal]}]
        gse_controls: [{name: gcbReport, dataset: dsReport, vlan: $(vlan)}]
