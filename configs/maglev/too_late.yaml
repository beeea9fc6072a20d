version: 1
name: Maglev route reserved too late, so the vehicle brakes
description: >-
  The second district takes so long to reserve a route that the vehicle comes near its stop point
  first. It brakes by itself, and the districts give the handover up. With two frames lost in a row,
  that can happen with any route_time over 7.6 s.
duration: 2 min

params:
  route_time: 8 s

include:
  - {file: maglev/parts/line, params: {route_time: $(route_time)}}
  - maglev/parts/safety

expect:
  - name: The vehicle brakes by itself, and stops in the first district
    reachable: >-
      DCS1LD0/GAPC1.Cause.stVal == vehicle_braking and plant/MAGLEV.phase == stopped
      and plant/MAGLEV.district == 1 and DCS1LD0/GAPC1.Responsible.stVal
  - name: Both districts give up, and cut traction
    when: VCSLD0/GAPC1.Brake.stVal
    then: >-
      DCS1LD0/GAPC1.Stage.stVal == failed and not DCS1LD0/GAPC1.Traction.stVal and
      DCS2LD0/GAPC1.Stage.stVal == failed and not DCS2LD0/GAPC1.Traction.stVal
    within: 20 ms
