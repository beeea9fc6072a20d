version: 1
name: The paper's formula for property 2, which is vacuous
description: >-
  Property 2 as the propulsion paper's table writes it. Its premise has neither V0 nor V5 open,
  which is so in no mode, so goosesim verify reports it as vacuous. aeromovel/power_train checks
  what the paper's words mean.
duration: 5 min
seed: 1

include:
  - aeromovel/parts/group
  - aeromovel/parts/requests
  - aeromovel/parts/safety
  - aeromovel/parts/chart

expect:
  - name: 2. The paper's formula
    always: >-
      running and idle and plant/V0.position != open and plant/V5.position != open implies
      push_pattern or pull_pattern
