version: 1
name: The network fails at speed, and ATP stops the vehicle
description: >-
  The whole network fails while both fans drive the vehicle at speed. No valve can be moved any
  more. Each motor's IED stops its fan, and ATP, on the vehicle, applies the emergency brake.
duration: 100 s
seed: 1

params:
  at: 58 s          # when the network fails

include:
  - {file: aeromovel/parts/block, params: {plan: [push_pull]}}

faults:
  - {kind: drop, at: $(at)}

expect:
  - name: ATP brakes for a lost stream at speed
    reachable: ATPLD0/GAPC1.Cause.stVal == lost_stream and plant/VEHICLE.speed > 15
  - name: The vehicle stops
    when: ATPLD0/GAPC1.Tr.general
    then: plant/VEHICLE.speed == 0
    within: 12 s
  - name: Both fans stop
    when: ATPLD0/GAPC1.Tr.general
    then: plant/WMOTOR.state == stopped and plant/EMOTOR.state == stopped
    within: 4 s
