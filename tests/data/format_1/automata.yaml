# The "small factory" of the textbooks. Its supervisor has 12 states and 24 transitions.
version: 1
name: Two machines and a one-slot buffer

plants:
  - name: machine1
    controllable: [start1, repair1]
    states:
      idle: {start1: working}
      working: {finish1: idle, break1: down}
      down: {repair1: idle}
  - name: machine2
    controllable: [start2, repair2]
    states:
      idle: {start2: working}
      working: {finish2: idle, break2: down}
      down: {repair2: idle}

specifications:
  # Machine 1 fills it and machine 2 empties it. It must not overflow or underflow.
  - name: buffer
    states:
      empty: {finish1: full}
      full: {start2: empty}
  # If both are down, machine 2 is repaired first.
  - name: repairs
    states:
      either: {repair1: either, break2: second_first}
      second_first: {repair2: either}
