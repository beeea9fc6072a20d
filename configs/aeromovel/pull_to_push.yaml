version: 1
name: One change from PULL to PUSH, as in the paper's chart
description: >-
  The valve chart of Kunz, Perondi and Machado: from PULL to PUSH, through OFFLINE. In turn, V0
  opens; V4 closes; V2, V3, V6, V7, VP0 and VP1 move together; V1 opens; V5 closes. The paper's
  chart opens V1 with the parallel step, which its own property 5 forbids.
duration: 18 s

include:
  - file: aeromovel/parts/group
    params:
      stroke: 2 s
      initially: {V0: closed, V1: closed, V2: closed, V3: closed, V4: open, V5: open, V6: open,
                  V7: open, VP0: 100, VP1: 0}
  - aeromovel/parts/modes
  - aeromovel/parts/safety
  - aeromovel/parts/chart

ieds:
  - name: ATS
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            data:
              Mode.stVal: {type: Enum, enum: [OFFLINE, PUSH, PULL], value: PULL}
        datasets: [{name: dsRequest, members: [GAPC1.Mode.stVal]}]
        gse_controls: [{name: gcbRequest, dataset: dsRequest, vlan: 1}]

timeline:
  - {at: 5 s, set: {ATSLD0/GAPC1.Mode.stVal: PUSH}}

expect:
  - name: PUSH is reached in five strokes
    when: ATSLD0/GAPC1.Mode.stVal == PUSH
    then: GMPLD0/GAPC1.Mode.stVal == PUSH
    within: 10.2 s
