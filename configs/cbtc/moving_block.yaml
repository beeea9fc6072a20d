version: 1
name: CBTC moving block under synthesised supervisors
description: >-
  Three trains under ATO and ATS, guarded by the supervisors that goosesim synthesize makes of
  cbtc/automata/atp. ATO knows nothing of other trains, speed limits or platforms' doors, and the
  timeline tries each interlock in turn.
duration: 600 s

params:
  trains: 3
  supervised: true
  obstruction: 0    # the chance that a closing of any doors is obstructed
  loss: 0           # the chance that any frame is lost

include:
  - file: cbtc/parts/line
    params: {trains: $(trains), supervised: $(supervised),
             obstruction: $(obstruction), loss: $(loss)}

timeline:
  # Someone in T0 presses the door button at speed.
  - {at: 70 s, set: {plant/T0.door_button: true}}
  - {at: 75 s, set: {plant/T0.door_button: false}}
  # ATS lowers the speed limit for a while.
  - {at: 95 s, set: {ATSLD0/GAPC1.SpeedLimit.mag.f: 12}}
  - {at: 125 s, set: {ATSLD0/GAPC1.SpeedLimit.mag.f: 22}}
  # The emergency button at the second station is pressed as T0 runs in, and the others close up.
  - {at: 205 s, set: {plant/S2A.button: true}}
  - {at: 280 s, set: {plant/S2A.button: false}}
  # Staff open the screen doors at the third station before T0 gets there.
  - {at: 300 s, set: {plant/S3A.key: true}}
  - {at: 460 s, set: {plant/S3A.key: false}}

expect:
  # Trains that never moved would be safe too.
  - name: T0 serves the third station, and runs on
    reachable: plant/T0.distance > 3400
  - if: $(trains > 1)
    name: The block moves, so trains close up to under 130 m
    reachable: plant/TRACK.least_gap < 130
  # The dwell controller waits for the doors too, so these two look at what the region tells T0.
  # In cbtc/three_levels nothing else waits.
  - if: $(supervised)
    name: "Train doors: the region releases them only behind open screen doors"
    when: ZCLD0/RATP_T0.DoorsAllowed.stVal and plant/T0.station == 1 and plant/T0.side == A
    then: plant/S1A.position == open
    within: 0 s
  - if: $(supervised)
    name: "Screen doors: the region lets the train go only once they have closed"
    never: >-
      plant/T0.station == 1 and T0LD0/DWELL1.Phase.stVal == closing_screen and
      plant/S1A.position == closing and not ZCLD0/RATP_T0.DoorsAllowed.stVal

report:
  signals: [ATSLD0/GAPC1.SpeedLimit.mag.f, plant/T*.speed, T*LD0/VATP1.Brake.stVal,
            plant/T0.door_button, T0DLD0/GAPC1.Pos.stVal, plant/S2A.button, plant/S3A.key,
            plant/TRACK.least_gap]
