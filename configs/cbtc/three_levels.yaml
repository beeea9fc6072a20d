version: 1
name: CBTC under three levels of supervisors
description: >-
  Two trains under the supervisors of cbtc/automata/three_levels. Nothing else waits for a door or
  for ATS, and the timeline tries each of the eleven specifications: without any one, a run fails.
duration: 320 s

params:
  presses: [[S1A.button, 1, 4],         # T0 has arrived, and is about to ask for the screen doors
            [S1A.button, 5, 9],         # they are opening
            [S1A.button, 18, 22],       # the train doors are closing
            [S1A.button, 23, 27],       # the screen doors are closing
            [T0.door_button, 40, 45],   # at speed
            [S2A.button, 92, 160],      # T0 is running in, and T1 closes up
            [S3A.key, 170, 265]]        # staff open the screen doors before T0 gets there

include:
  - {file: cbtc/parts/line, params: {trains: 2, marks: [0, 700, 1400], levels: 3}}
  - cbtc/parts/hasty

timeline:
  - {for_each: {p: $(presses)}, at: "$(p[1]) s", set: {"plant/$(p[0])": true}}
  - {for_each: {p: $(presses)}, at: "$(p[2]) s", set: {"plant/$(p[0])": false}}
  - {at: 112 s, set: {ATSLD0/GAPC1.SpeedLimit.mag.f: 8}}
  - {at: 135 s, set: {ATSLD0/GAPC1.SpeedLimit.mag.f: 22}}

expect:
  - for_each:
      step:
        - [the screen doors do not open, plant/S1A.position == opening]
        - [the train doors do not open, plant/T0D.position == opening]
        - [the screen doors do not close, plant/S1A.position == closing]
        - [the train is not let go, not ZCLD0/RATP_T0.DoorsAllowed.stVal]
    name: "Emergency button: $(step[0])"
    when: $(step[1])
    then: not plant/S1A.button
    within: 0 s
  - name: "Screen doors: the region lets T1 go only once they have closed"
    never: >-
      plant/T1.station == 1 and plant/S1A.position == closing and
      not ZCLD0/RATP_T1.DoorsAllowed.stVal
  - name: "Screen doors: T0 turns back only once they have closed"
    never: plant/T0.side == B and plant/S3A.position != closed
  - name: "Headway: T1 does not leave while ATS holds it"
    never: plant/T1.acceleration > 0 and ATSLD0/GAPC1.T1_Hold.stVal
  - name: "Headway: ATS holds T1 for 60 s after T0 has left"
    never: plant/T1.speed > 0 and plant/T0.distance < 590 and plant/T0.side == A
  # Trains that never moved, or never opened their doors, would be safe too.
  - for_each: {n: 1..3}
    name: T0 opens its doors at station $(n)
    reachable: plant/T0.station == $(n) and plant/T0D.position == open
  - name: T0 turns back
    reachable: plant/T0.side == B
  - name: The block moves, so T1 closes up to under 110 m
    reachable: plant/TRACK.least_gap < 110

report:
  signals: [plant/T*.speed, plant/S1A.button, plant/S1A.position, plant/T0D.position,
            ZCLD0/RATP_T*.DoorsAllowed.stVal, ATSLD0/GAPC1.T1_Hold.stVal, plant/TRACK.least_gap]
