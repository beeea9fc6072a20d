# The run of Fang et al. Nothing is obstructed, so the zone controller's interlocks never hold one
# of four trains back. `goosesim examples line/parts/line` prints the line; other parts likewise.
version: 1
name: Four trains on a line with screen doors
description: >-
  Trains go out on track A, turn back at the last station, and return on track B. A train brakes
  urgently within 300 m of the one ahead. At each stop, its doors and the platform's screen doors
  are opened and closed by GOOSE.
duration: 2000 s

params:
  trains: 4
  stations: 4
  headway: 50       # seconds between entries

include:
  - file: line/parts/line
    params: {trains: $(trains), stations: $(stations), headway: $(headway)}

expect:
  - name: Train 0 never brakes urgently
    never: T0LD0/ATP1.Urgent.stVal
  - for_each: {n: "1..$(min(trains - 1, 3))"}
    name: Train $(n) brakes urgently
    reachable: T$(n)LD0/ATP1.Urgent.stVal
  # Train 2 brakes from full speed, and train 1 pulls away just before it has stopped.
  - if: $(trains >= 3 and stations >= 3 and headway == 50)
    name: The least gap is within 10 m of 166.7 m
    reachable: plant/TRACK.least_gap < 176.7
