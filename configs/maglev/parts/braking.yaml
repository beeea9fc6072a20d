# A handover that fails for the given cause, and the braking that must follow.
params:
  cause: refused
  refusal: 0
  step_failure: 0

include:
  - {file: maglev/parts/line, params: {refusal: $(refusal), step_failure: $(step_failure)}}
  - maglev/parts/safety

define:
  cut: not DCS1LD0/GAPC1.Traction.stVal and not DCS2LD0/GAPC1.Traction.stVal

expect:
  - name: Both districts cut traction, and the vehicle is told to brake
    when: DCS2LD0/GAPC1.Cause.stVal == $(cause)
    then: cut and VCSLD0/GAPC1.Brake.stVal
    within: 20 ms
  - name: The vehicle stops in the first district, which stays responsible
    reachable: >-
      DCS2LD0/GAPC1.Cause.stVal == $(cause) and plant/MAGLEV.phase == stopped
      and plant/MAGLEV.district == 1 and DCS1LD0/GAPC1.Responsible.stVal
