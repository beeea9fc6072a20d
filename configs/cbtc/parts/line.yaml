# The line of line/four_trains under CBTC, and what must hold on it whatever happens.
params:
  trains: 3
  supervised: true
  levels: 2         # 2: the supervisors of cbtc/automata/atp. 3: those of cbtc/automata/three_levels
  obstruction: 0    # the chance that a closing of any doors is obstructed
  loss: 0           # the chance that any frame is lost
  marks: [0, 2284, 3292, 9097]
  names: [{for_each: {n: 0..$(trains - 1)}, item: T$(n)}]
  platforms: [{for_each: {n: "1..$(len(marks))", side: [A, B]}, item: S$(n)$(side)}]

include:
  - file: line/parts/trains
    params: {trains: $(trains), marks: $(marks), obstruction: $(obstruction)}
  - file: line/parts/wayside
    params: {trains: $(trains), stations: $(len(marks)), obstruction: $(obstruction)}
  - file: cbtc/parts/onboard
    params: {trains: $(trains), supervised: $(supervised), levels: $(levels)}
  - file: cbtc/parts/region
    params: {trains: $(trains), marks: $(marks), supervised: $(supervised), levels: $(levels)}

plant:
  - name: TRACK
    type: track
    settings: {trains: $(trains)}
    inputs:
      for_each: {t: $(names), port: [distance, velocity, acceleration, side]}
      entries: {$(t)_$(port): plant/$(t).$(port)}
  - name: WATCH
    type: platform_watch
    settings: {trains: $(trains), marks: $(marks)}
    inputs:
      for_each:
        wire:
          - {for_each: {t: $(names), at: [distance, speed, side]}, item: [$(t)_$(at), $(t).$(at)]}
          - {for_each: {t: $(names)}, item: [$(t)_position, $(t)D.position]}
          - {for_each: {p: $(platforms), at: [position, button]}, item: [$(p)_$(at), $(p).$(at)]}
      entries: {"$(wire[0])": "plant/$(wire[1])"}

ieds:
  - name: ATS
    grace: 1.6 s
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            type: headway_regulator
            settings: {trains: $(trains)}
            data: {SpeedLimit.mag.f: {type: FLOAT32, value: 22}}
            inputs:
              for_each: {t: $(names)}
              entries: {$(t)_side: $(t)LD0/ATP1.Side.stVal, $(t)_station: $(t)LD0/ATO1.Station.stVal}
        datasets:
          - name: dsOrders
            members: [GAPC1.SpeedLimit.mag.f, {for_each: {t: $(names)}, item: GAPC1.$(t)_Hold.stVal}]
        gse_controls: [{name: gcbOrders, dataset: dsOrders, vlan: 1}]

faults:
  - {if: $(loss != 0), kind: loss, probability: $(loss)}

expect:
  - name: "Movement authority: a moving train stays 100 m behind the next"
    always: plant/TRACK.least_gap >= 100
  - for_each: {t: $(names)}
    name: "Overspeed: $(t) is braked to the speed limit"
    when: plant/$(t).speed > ATSLD0/GAPC1.SpeedLimit.mag.f + 0.01
    then: plant/$(t).speed <= ATSLD0/GAPC1.SpeedLimit.mag.f
    within: 15 s  # enough to stop from any speed
  - name: "Train doors: they stay closed on the move"
    never: plant/WATCH.open_on_the_move
  - name: "Train doors: they open only behind open screen doors"
    never: plant/WATCH.open_unscreened
  - name: "Screen doors: no train moves beside open ones"
    never: plant/WATCH.passing_open_screen
  - name: "Emergency button: a train that moves beside the platform is stopped"
    when: plant/WATCH.moving_in_emergency
    then: not plant/WATCH.moving_in_emergency
    within: 6 s
  - for_each: {t: $(names)}
    if: $(supervised)
    name: "The supervisors of $(t) see only events that their automata allow"
    never: $(t)LD0/SUP1.Alm.stVal or ZCLD0/SUP_$(t).Alm.stVal
