# Try: goosesim sweep network/lossy_trip --runs 1000 --vary loss=0.1,0.3,0.5
version: 1
name: A trip over a bus that loses frames
description: >-
  A trip leaves at 0, 2 and 6 ms and takes 4 ms, so three frames can bring it within 10 ms. If each
  is lost with probability p, it is in time with probability 1 - p^3, which is 0.973 at p = 0.3.
duration: 1 s
seed: 1
include: parts/trip.yaml

params:
  loss: 0.3

timeline:
  - {at: 500 ms, set: {PROTLD0/PTRC1.Tr.general: true}}

faults:
  - {kind: loss, probability: $(loss)}

expect:
  - name: The trip arrives within 10 ms
    when: PROTLD0/PTRC1.Tr.general
    then: BAYLD0/GGIO1.Ind1.stVal
    within: 10 ms
