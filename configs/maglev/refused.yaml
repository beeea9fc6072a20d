# The second district has no route to offer, so the vehicle must stop in the first.
version: 1
name: Maglev handover refused, so the vehicle brakes
duration: 2 min

include:
  - {file: maglev/parts/braking, params: {cause: refused, refusal: 1}}
