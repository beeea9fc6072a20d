version: 1
name: The least gap behind a slow or standing train
description: >-
  Train 1 runs up behind train 0 at full speed, and brakes 300 m short of where it last heard that
  train 0 was. In every run, the least gap lies between two bounds that are known in closed form.
duration: $(seconds) s
seed: 1

params:
  leader: 10        # m/s of train 0, from 2 to 15. At 0, it loses its stream in mid-run and stops
  loss: 0.7         # the chance that a frame is lost, up to two in a row
  tighter: 0        # metres by which both bounds are moved inward, to see how near runs come
  # The report's age when the brake is applied, in seconds. It is sampled each second, and crosses
  # two links of 4 ms. On each, two lost frames add gaps of 150 ms and 300 ms. A report is never
  # quite fresh then, as train 1 must first cover what train 0 has gained with it.
  youngest: $(2 * 0.004 + leader / 20)
  oldest: $(1 + 2 * (0.004 + 0.150 + 0.300))
  braked: $(300 - (20 - leader) * (20 - leader) / (2 * 1.5))
  # Train 1 must have reached full speed when it comes up, and the run must last until it has.
  headway: $(max(50, 760 // leader + leader - 39) if leader > 0 else 50)
  seconds: $(headway + 130 + max(leader * (headway + 40 - leader) - 700, 0) // (20 - leader))

include:
  - {file: line/parts/trains, params: {trains: 2, marks: [0, 6000], headway: $(headway)}}
  - {file: line/parts/wayside, params: {trains: 2, stations: 2}}

plant:
  - name: TRACK
    type: track
    settings: {trains: 2}
    inputs:
      for_each: {t: [T0, T1], port: [distance, velocity, acceleration, side]}
      entries: {$(t)_$(port): plant/$(t).$(port)}

ieds:
  - name: T0
    ldevices:
      - {inst: LD0, nodes: [{name: ATO1, settings: {top_speed: "$(leader if leader > 0 else 20)"}}]}

faults:
  - {kind: loss, probability: $(loss), in_a_row: 2}
  - {if: $(leader == 0), kind: drop, stream: ZCLD0/LLN0$GO$gcbT0, at: 100 s}

expect:
  # Positions travel as FLOAT32, which is good to a millimetre here.
  - name: The gap is never less than with the youngest report
    always: plant/TRACK.least_gap > $(braked + leader * youngest + tighter - 0.001)
  - name: It does shrink as far as with the oldest
    reachable: plant/TRACK.least_gap < $(braked + leader * oldest - tighter + 0.001)

report:
  signals: [plant/TRACK.least_gap, plant/T*.speed, T*LD0/ATP1.Urgent.stVal]
