# Puts vehicle ATP (VATP1) between each train's ATO and its brake and doors. The line's own ATP1 then
# only reports the position. SUP1 is the supervisor; without it, VATP1 grants its own requests.
params:
  trains: 3
  supervised: true
  levels: 2         # with 3, VATP1 is finite, and DANGER1 follows the train's motion for it
  stored: [supervisors, three_level_supervisors]
  names: [{for_each: {n: 0..$(trains - 1)}, item: T$(n)}]
  commands: [adjusttrainspeed, brake, controlPSDdoor, opendoor, closedoor, sendinfoRATP]
  observed: [trainwait, trainpassstation, lockdoor, allowtrainopendoor, allowtrainmove, checkspeed,
             overspeed, calculatesafedistance]
  grantor: $('SUP1' if supervised else 'VATP1')
  grants:
    - {for_each: {command: $(commands)}, item: [$(command), $(grantor).$(command)]}
    - {if: $(supervised), item: [alarm, SUP1.Alm]}
    - {if: $(levels == 3), item: [too_fast, DANGER1.TooFast]}
    - {if: $(levels == 3), item: [too_close, DANGER1.TooClose]}

include:
  - for_each: {t: $(names)}
    if: $(supervised)
    file: cbtc/parts/$(stored[levels - 2])
    params: {ied: $(t), node: SUP1, use: [vehicle]}

plant:
  - for_each: {t: $(names)}
    name: $(t)
    data: {door_button: BOOLEAN}
    inputs: {emergency_brake: $(t)LD0/VATP1.Brake.stVal}

ieds:
  - for_each: {t: $(names)}
    name: $(t)D
    ldevices: [{inst: LD0, nodes: [{name: GAPC1, inputs: {open: $(t)LD0/VATP1.OpnTrain.stVal}}]}]

  - for_each:
      t: $(names)
      watched:  # one list, for whichever node finds the dangers
        - - {for_each: {at: [distance, velocity, acceleration, side]}, item: [$(at), plant/$(t).$(at)]}
          - [speed_limit, ATSLD0/GAPC1.SpeedLimit.mag.f]
          - [authority, ZCLD0/RATP_$(t).Authority.stVal]
          - [limit, ZCLD0/RATP_$(t).Limit.mag.f]
    name: $(t)
    ldevices:
      - inst: LD0
        nodes:
          - {name: ATO1, inputs: {depart: DEPART1.Ind1.stVal}}
          - name: DEPART1
            type: logic
            settings: {invert: [hold]}
            inputs: {ready: DWELL1.Depart.stVal, hold: ATSLD0/GAPC1.$(t)_Hold.stVal}
          - name: VATP1
            type: $('vehicle_interlock' if levels == 3 else 'vehicle_atp')
            inputs:
              station: plant/$(t).station
              door_button: plant/$(t).door_button
              dwelling: ATO1.Stopped.stVal
              open_screen: DWELL1.OpnScreen.stVal
              open_doors: DWELL1.OpnTrain.stVal
              doors: $(t)DLD0/GAPC1.Pos.stVal
              doors_allowed: ZCLD0/RATP_$(t).DoorsAllowed.stVal
              for_each:
                wire:
                  - {for_each: {w: $(watched)}, if: $(levels == 2), item: $(w)}
                  - {for_each: {g: $(grants)}, item: ["$(g[0])", "$(g[1]).stVal"]}
              entries: {"$(wire[0])": "$(wire[1])"}
          - if: $(levels == 3)
            name: DANGER1
            type: danger_watch
            inputs: {for_each: {wire: $(watched)}, entries: {"$(wire[0])": "$(wire[1])"}}
          - if: $(supervised)
            name: SUP1
            settings: {commands: $(commands)}
            inputs:
              for_each: {group: [$(commands), $(observed)], event: $(group)}
              entries: {$(event): VATP1.$(event).stVal}
        datasets:
          - name: dsReport
            members: [ATP1.Side.stVal, ATP1.Pos.mag.f, ATP1.Spd.mag.f, ATO1.Wants.stVal,
                      ATO1.Station.stVal, VATP1.OpnScreen.stVal, VATP1.trainpassstation.stVal]
          - {name: dsDoors, members: [VATP1.OpnTrain.stVal]}
