version: 1
name: CBTC with restarts during stops
description: >-
  The train and the zone controller restart during stops, at a different stage each time. Their
  supervisors begin again from the initial states. No interlock fails, and the train goes on.
duration: 345 s

params:
  restarts:
    - [ZC, 30.6]    # it hears the train's request just before that ends
    - [T0, 92]      # the train doors are open
    - [ZC, 145]     # likewise
    - [T0, 210]     # the screen doors are opening
    - [T0, 279.5]   # the screen doors are closing

include:
  - {file: cbtc/parts/line, params: {trains: 1, marks: [0, 150]}}

timeline:
  - {for_each: {r: $(restarts)}, at: "$(r[1]) s", restart: "$(r[0])"}

expect:
  - name: Every stop ends, although a restarted train begins it again
    when: plant/T0D.position == open
    then: not T0LD0/ATO1.Stopped.stVal
    within: 80 s
  - name: The train then leaves, or turns back
    when: T0LD0/ATO1.Station.stVal > 0 and not T0LD0/ATO1.Stopped.stVal
    then: plant/T0.station == 0 or T0LD0/ATO1.Stopped.stVal
    within: 5 s
