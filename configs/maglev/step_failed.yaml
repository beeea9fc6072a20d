version: 1
name: Maglev stop point not stepped, so the vehicle brakes
description: >-
  The second district accepts but cannot step the stop point, so the vehicle must stop in the first.
duration: 2 min

include:
  - {file: maglev/parts/braking, params: {cause: step_failed, step_failure: 1}}
