# The second district accepts but cannot step the stop point, so the vehicle must stop in the first.
version: 1
name: Maglev stop point not stepped, so the vehicle brakes
duration: 2 min

include:
  - {file: maglev/parts/braking, params: {cause: step_failed, step_failure: 1}}
