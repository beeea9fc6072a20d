version: 1
name: Two trains on a line, for a proof
description: >-
  The search of Fang et al. for two trains at one platform. goosesim verify explores the real zone,
  dwell and door controllers, with any obstruction of any door and two frames lost in a row. Each
  moving train, with its driver and its protection, has a stand-in. Nothing is scripted.
duration: 700 s
seed: 1

params:
  check_entry: true
  check_turn_back: true
  headway: 50       # seconds between the entries
  marks: [0, 2284]
  # A train reports from exactly 25 m, where rounding would decide whether its platform is clear.
  clearance: 24
  platforms: [{for_each: {n: "1..$(len(marks))", side: [A, B]}, item: S$(n)$(side)}]

include:
  - file: line/parts/trains
    params: {trains: 2, marks: $(marks), headway: $(headway), obstruction: 0.1}
  - file: line/parts/wayside
    params:
      trains: 2
      stations: $(len(marks))
      check_entry: $(check_entry)
      check_turn_back: $(check_turn_back)
      obstruction: 0.1
  - {file: line/parts/stand_ins, params: {trains: 2, reach: $(clearance)}}
  - {file: doors/parts/stand_ins, params: {doors: [T0D, T1D, {for_each: {p: $(platforms)}, item: $(p)}]}}

ieds:
  - {name: ZC, ldevices: [{inst: LD0, nodes: [{name: GAPC1, settings: {clearance: $(clearance)}}]}]}

verify:
  losses: 2
  deadlock: false   # passengers may hold a door for ever

define:
  same_track: plant/T0.side == plant/T1.side and plant/T0.side != depot
  both_at_one_of_0: "false"
  for_each: {n: "1..$(len(marks))"}
  entries:
    both_at_one_of_$(n): >-
      both_at_one_of_$(n - 1) or abs(plant/T0.distance - $(marks[n - 1])) < $(clearance) and
      abs(plant/T1.distance - $(marks[n - 1])) < $(clearance)

expect:
  - name: Two trains never share a platform
    never: same_track and both_at_one_of_$(len(marks))
  - for_each: {n: [0, 1]}
    name: Train $(n) can finish its round
    reachable: plant/T$(n).side == B and plant/T$(n).station == 1

report:
  signals: [plant/T*.side, plant/T*.distance, T*LD0/DWELL1.Phase.stVal, plant/*.in_doorway]
