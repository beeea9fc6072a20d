version: 1
name: PRP carries a trip through the failure of either LAN
description: >-
  Every frame travels on two LANs. The trunk of LAN A is cut for a second, and later a switch of LAN
  B fails, while the trip changes ten times a second. No state is late, and none comes twice.
duration: 4 s
include: parts/trip.yaml

network:
  prp: true
  switches:
    - {name: SW1, ieds: [PROT]}
    - {name: SW2, ieds: [BAY]}
  links:
    - {between: [SW1, SW2], delay: 5 us}

timeline:
  - {at: 50 ms, every: 100 ms, toggle: PROTLD0/PTRC1.Tr.general}

faults:
  - {kind: link_down, link: [SW1, SW2], lan: A, at: 1 s, until: 2 s}
  - {kind: link_down, switch: SW2, lan: B, at: 3 s}

expect:
  - {name: Every state arrives within TT6, transfer: TT6}
  - name: Once heard, the stream is never lost
    always: BAYLD0/LGOS1.LastStNum.stVal > 0 implies BAYLD0/LGOS1.St.stVal
