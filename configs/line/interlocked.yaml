version: 1
name: Interlocked line, with obstructions and lost frames
description: >-
  A train joins a track only when its platform is clear. The line meets the passengers of
  line/entry_flaw and line/turnback_flaw, others at random, and a network that loses frames.
duration: 2000 s
seed: 1

params:
  trains: 4
  stations: 4
  headway: 50       # seconds between entries
  obstruction: 0.2  # the chance that a closing of any doors is obstructed
  loss: 0.1         # the chance that any frame is lost

include:
  - file: line/parts/line
    params: {trains: $(trains), stations: $(stations), headway: $(headway),
             obstruction: $(obstruction), loss: $(loss)}
  - line/parts/held_at_entry
  - {file: line/parts/held_at_turn_back, params: {stations: $(stations)}}

expect:
  - for_each: {n: 0..$(trains - 1)}
    name: Train $(n) stops when it loses its stream
    when: T$(n)LD0/ATP1.Alm.stVal
    then: plant/T$(n).speed == 0
    within: 13.4 s  # 20 m/s at 1.5 m/s²
  # Trains that never moved would be safe too. A longer line takes more than 2,000 s.
  - if: $(trains <= 4 and stations <= 4)
    name: The last train gets back to the second station
    reachable: plant/T$(trains - 1).side == B and plant/T$(trains - 1).station == 2
