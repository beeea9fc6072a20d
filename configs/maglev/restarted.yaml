version: 1
name: Maglev district restarted in a handover, so the vehicle brakes
description: >-
  The second district restarts in mid-handover, and has forgotten it. Its first message is then out
  of turn, so the first district aborts, and the vehicle must stop there.
duration: 2 min

include: [maglev/parts/line, maglev/parts/safety]

ieds:
  # They take the restarted streams at once. Otherwise they would lose them, and fail for that.
  - {for_each: {ied: [VCS, DCS1]}, name: $(ied), accept_restart: true}

timeline:
  - {at: 13 s, restart: DCS2}

expect:
  - name: The vehicle stops in the first district, which stays responsible
    reachable: >-
      DCS1LD0/GAPC1.Cause.stVal == out_of_turn and plant/MAGLEV.phase == stopped
      and plant/MAGLEV.district == 1 and DCS1LD0/GAPC1.Responsible.stVal
  - name: The first district tells the second, and both cut traction
    when: DCS1LD0/GAPC1.Cause.stVal == out_of_turn
    then: >-
      DCS2LD0/GAPC1.Cause.stVal == aborted and VCSLD0/GAPC1.Brake.stVal and
      not DCS1LD0/GAPC1.Traction.stVal and not DCS2LD0/GAPC1.Traction.stVal
    within: 20 ms
