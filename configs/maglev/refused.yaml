version: 1
name: Maglev handover refused, so the vehicle brakes
description: >-
  The second district has no route to offer, so the vehicle must stop in the first.
duration: 2 min

include:
  - {file: maglev/parts/braking, params: {cause: refused, refusal: 1}}
