# What must hold on any line, judged on where the trains and the doors really are.
params:
  trains: 4
  stations: 4
  names: [{for_each: {n: 0..$(trains - 1)}, item: T$(n)}]
  platforms: [{for_each: {n: 1..$(stations), side: [A, B]}, item: S$(n)$(side)}]
  wires:
    - {for_each: {t: $(names), port: [side, station]}, item: [$(t)_$(port), $(t).$(port)]}
    - {for_each: {t: $(names)}, item: [$(t)_doors, $(t)D.position]}
    - {for_each: {p: $(platforms)}, item: [$(p)_doors, $(p).position]}

plant:
  - name: TRACK
    type: track
    settings: {trains: $(trains)}
    inputs:
      for_each: {t: $(names), port: [distance, velocity, acceleration, side]}
      entries: {$(t)_$(port): plant/$(t).$(port)}
  - name: PLATFORMS
    type: platforms
    settings: {trains: $(trains), stations: $(stations)}
    inputs:
      for_each: {wire: $(wires)}
      entries: {"$(wire[0])": "plant/$(wire[1])"}
  - for_each: {p: $(platforms)}
    name: $(p)_DOORWAY
    type: doorway
    inputs: {train_doors: plant/PLATFORMS.$(p)_train_doors, screen_doors: plant/$(p).position}
  - name: TRAPPED
    type: logic
    settings: {gate: or}
    inputs:
      for_each: {p: $(platforms)}
      entries: {$(p): plant/$(p)_DOORWAY.trapped}

expect:
  # Braking starts at 300 m, and takes 20² / (2 × 1.5) = 133.3 m from full speed.
  - name: A moving train stays 166.6 m behind the next
    always: plant/TRACK.least_gap >= 166.6
  - name: No train enters at an occupied platform
    never: plant/TRACK.entry_conflict
  - name: No train turns back onto an occupied platform
    never: plant/TRACK.turn_back_conflict
  - name: Doors open only where a train stands at a platform
    never: plant/PLATFORMS.stray_doors
  - name: Screen doors close at least 5 s after the train doors
    never: plant/TRAPPED.Ind1.stVal
