version: 1
name: Screen doors, original controller (fails on purpose)
description: >-
  The first controller of Fang et al. counts its 5 s from the command to close the train doors. They
  take 2 s, so a run shows a gap of 3 s. goosesim verify also finds the obstruction that leaves a
  passenger no time at all.

params:
  obstruction: 0    # the chance that a closing is obstructed

include:
  - file: doors/station
    params: {controller: original_dwell_controller, obstruction: $(obstruction)}

plant:
  - name: TRAP
    type: doorway
    settings: {gap: 100 ms}
    inputs: {train_doors: plant/TD.position, screen_doors: plant/PSD.position}

expect:
  - name: No passenger is trapped by doors that close together
    always: plant/PSD.position == closing implies not plant/TRAP.trapped
