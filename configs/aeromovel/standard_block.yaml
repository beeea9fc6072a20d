# The standard block of Kunz, Perondi and Machado. Six trips take the vehicle each way in push, in
# pull and in push-pull. `goosesim examples aeromovel/parts/block` prints the block.
version: 1
name: Aeromovel standard block in three kinds of propulsion
description: >-
  The Aeromovel vehicle has no motor. A fan at each station blows into the duct or sucks from it,
  and the air drives the vehicle's flap. The valves, the fans and the vehicle's controllers talk
  only by GOOSE. The vehicle makes six trips: each way pushed, pulled, and both at once.
duration: 700 s
seed: 1

params:
  step: 100 ms      # of the pneumatics
  stroke: 2 s +- 10 %

include:
  - {file: aeromovel/parts/block, params: {step: $(step), stroke: $(stroke)}}

define:
  propulsion: ATSLD0/GAPC1.Prop.stVal
  off_the_mark: min(abs(plant/VEHICLE.distance), abs(plant/VEHICLE.distance - 1000))

expect:
  - name: Every stop is within 0.3 m of a mark
    always: plant/VEHICLE.speed == 0 implies off_the_mark <= 0.3
  - for_each: {kind: [push, pull, push_pull], stop: [east, west]}
    name: It reaches the $(stop) station in $(kind)
    reachable: >-
      propulsion == $(kind) and ATSLD0/GAPC1.Dest.stVal == $(stop) and
      ATOLD0/GAPC1.At.stVal == $(stop)
  - name: Only push-pull passes 17 m/s
    always: plant/VEHICLE.speed > 17 implies propulsion == push_pull
  - name: ATP never has to brake
    never: ATPLD0/GAPC1.Tr.general
