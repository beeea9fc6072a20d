# The door and movement interlocks, for `goosesim verify`. The supervisors, both ATPs' logic, the zone
# controller and the door controllers are the real ones, with two frames lost in a row. The dwell
# controller waits for nothing, any door may be obstructed, and two buttons are pressed at will.
version: 1
name: CBTC interlocks, for a proof
duration: 400 s
seed: 1

params:
  marks: [0, 300]
  buttons: true     # without them, the proof is far smaller
  platforms: [{for_each: {n: "1..$(len(marks))", side: [A, B]}, n: $(n), side: $(side), name: S$(n)$(side)}]

include:
  - {file: line/parts/trains, params: {trains: 1, marks: $(marks), obstruction: 0.1}}
  - {file: line/parts/wayside, params: {trains: 1, stations: $(len(marks)), obstruction: 0.1}}
  - {file: cbtc/parts/onboard, params: {trains: 1, levels: 3}}
  - {file: cbtc/parts/region, params: {trains: 1, marks: $(marks), levels: 3}}
  - {file: cbtc/parts/hasty, params: {trains: 1, open: 0 s .. 12 s}}
  - {file: doors/parts/stand_ins, params: {doors: [T0D, {for_each: {p: $(platforms)}, item: $(p.name)}]}}

plant:
  - for_each: {button: [EMERGENCY, DOOR_BUTTON]}
    name: $(button)
    type: chance_event
    settings: {one_of: [pressed], after: 2 s .. 40 s, lasts: 100 ms .. 10 s, repeats: true}

ieds:
  - name: ATS
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            data: {SpeedLimit.mag.f: {type: FLOAT32, value: 10}, T0_Hold.stVal: BOOLEAN}
        datasets: [{name: dsOrders, members: [GAPC1.SpeedLimit.mag.f, GAPC1.T0_Hold.stVal]}]
        gse_controls: [{name: gcbOrders, dataset: dsOrders, vlan: 1}]
  - name: T0
    ldevices:
      - inst: LD0
        nodes:
          - {name: DWELL1, settings: {bell: 0 s}}
          - {if: $(buttons), name: VATP1, inputs: {door_button: plant/DOOR_BUTTON.pressed}}
  - if: $(buttons)
    name: S1A
    ldevices: [{inst: LD0, nodes: [{name: PTES1, inputs: {in: plant/EMERGENCY.pressed}}]}]

verify:
  losses: 2
  deadlock: false   # a pressed button rightly holds the train
  stand_ins:
    # The staff's key drives the screen doors too.
    - for_each: {p: $(platforms)}
      name: doors_$(p.name)
      inputs: {open: plant/$(p.name)_DRIVE.Ind1.stVal}
    - name: train
      replaces: [plant/T0, T0LD0/ATO1, T0LD0/ATP1]
      type: braked_train_stand_in
      settings: {reach: 60}  # the region's `approach`
      real: {train: plant/T0, operation: T0LD0/ATO1}
      inputs:
        depart: T0LD0/DWELL1.Depart.stVal
        granted: ZCLD0/GAPC1.T0_Granted.stVal
        brake: T0LD0/VATP1.Brake.stVal
      outputs:
        side: plant/T0.side
        distance: plant/T0.distance
        station: plant/T0.station
        Side.stVal: T0LD0/ATP1.Side.stVal
        Pos.mag.f: T0LD0/ATP1.Pos.mag.f
        Station.stVal: T0LD0/ATO1.Station.stVal
        Wants.stVal: T0LD0/ATO1.Wants.stVal
        Stopped.stVal: T0LD0/ATO1.Stopped.stVal
    - name: dangers
      replaces: [T0LD0/DANGER1]
      type: danger_stand_in
      outputs:
        TooFast.stVal: T0LD0/DANGER1.TooFast.stVal
        TooClose.stVal: T0LD0/DANGER1.TooClose.stVal

define:
  for_each: {p: $(platforms)}
  entries:
    at_$(p.name): plant/T0.station == $(p.n) and plant/T0.side == $(p.side)

expect:
  - name: The train doors are closed unless the train stands at a platform
    always: plant/T0D.position != closed implies plant/T0.station > 0
  - for_each: {p: $(platforms)}
    name: "$(p.name): the train doors open only behind open screen doors"
    always: at_$(p.name) and plant/T0D.position != closed implies plant/$(p.name).position == open
  - for_each: {p: $(platforms)}
    name: "$(p.name): the screen doors are closed unless the train stands there"
    always: plant/$(p.name).position != closed implies at_$(p.name)
  - name: A train that is too fast, or too close to its limit, is braked
    always: >-
      T0LD0/DANGER1.TooFast.stVal or T0LD0/DANGER1.TooClose.stVal implies T0LD0/VATP1.Brake.stVal
  - name: The supervisors see only events that their automata allow
    never: T0LD0/SUP1.Alm.stVal or ZCLD0/SUP_T0.Alm.stVal
  - name: The train can finish its round
    reachable: at_S1B and plant/T0D.position == open
