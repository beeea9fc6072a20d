version: 1
name: Aeromovel power train with withdrawn requests and restarts
description: >-
  A group that starts in no mode, has requests withdrawn in mid-change, and has its IEDs restarted.
duration: 80 s

params:
  # The time, the mode asked for, and the trial that begins.
  requests: [[10, PUSH, 1], [11, OFFLINE, 1],   # while updating
             [20, PUSH, 2], [21, OFFLINE, 2],   # while connecting
             [30, PUSH, 3],
             [40, PULL, 4], [43, PUSH, 4],      # while isolating
             [50, PULL, 5], [51, OFFLINE, 5],   # while venting
             [58, PUSH, 6], [65, PUSH, 7]]

include:
  - file: aeromovel/parts/group
    params:
      stroke: 2 s
      initially: {V0: open, V1: open, V2: closed, V3: closed, V4: closed, V5: open, V6: closed,
                  V7: closed, VP0: 0, VP1: 0}
  - aeromovel/parts/scripted_requests
  - aeromovel/parts/safety
  - aeromovel/parts/offline
  - aeromovel/parts/chart

ieds:
  # They take a restarted stream at once. Otherwise they would lose it for a while, and go OFFLINE.
  - for_each: {ied: [GMP, MOTOR, V0, V1, V2, V3, V4, V5, V6, V7, VP0, VP1]}
    name: $(ied)
    accept_restart: true

plant:
  - {name: TRIAL, data: {number: INT8U}}

timeline:
  - for_each: {r: $(requests)}
    at: $(r[0]) s
    set: {ATSLD0/GAPC1.Mode.stVal: "$(r[1])", plant/TRIAL.number: "$(r[2])"}
  - for_each: {restart: [[66, GMP], [70, V1], [72, V5], [74, VP0], [76, VP1]]}
    at: $(restart[0]) s
    restart: $(restart[1])

define:
  trial: plant/TRIAL.number
  offline: idle and GMPLD0/GAPC1.Mode.stVal == OFFLINE

expect:
  - name: No valve moves before the motor runs
    never: not running and plant/V1.position != open
  - name: From no mode, the group goes OFFLINE
    reachable: trial == 0 and offline
  - name: A request withdrawn while updating never joins the fan to the duct
    never: trial == 1 and plant/V1.position != closed
  - name: A request withdrawn while connecting never closes the vent
    never: trial == 2 and plant/V5.position != open
  - name: A request replaced while isolating never moves a fan valve
    never: (trial == 4 or trial == 5) and plant/V2.position != open
  - name: A request for OFFLINE is met within three strokes
    when: ATSLD0/GAPC1.Mode.stVal == OFFLINE
    then: offline
    within: 6 s
  - name: The group reports a mode only when the valves stand so
    always: GMPLD0/GAPC1.Mode.stVal != OFFLINE implies push_pattern
  - name: No restart moves a valve, or stops the fan
    always: trial == 7 implies push_pattern and running and plant/VP1.opening == 100
