# The line of Fang et al. Past the fourth station, the paper's three spacings repeat.
params:
  trains: 4
  stations: 4
  headway: 50       # seconds between entries
  check_entry: true
  check_turn_back: true
  obstruction: 0    # the chance that a closing of any doors is obstructed
  loss: 0           # the chance that any frame is lost
  paper: [0, 2284, 3292, 9097]
  marks: [{for_each: {n: 0..$(stations - 1)}, item: "$(n // 3 * paper[3] + paper[n % 3])"}]

include:
  - file: line/parts/trains
    params: {trains: $(trains), marks: $(marks), headway: $(headway), obstruction: $(obstruction)}
  - file: line/parts/wayside
    params:
      trains: $(trains)
      stations: $(stations)
      check_entry: $(check_entry)
      check_turn_back: $(check_turn_back)
      obstruction: $(obstruction)
  - {file: line/parts/safety, params: {trains: $(trains), stations: $(stations)}}

faults:
  - {if: $(loss != 0), kind: loss, probability: $(loss)}

report:
  signals: [plant/TRACK.least_gap, plant/T*.speed, T*LD0/ATP1.Urgent.stVal, T*DLD0/GAPC1.Pos.stVal]
