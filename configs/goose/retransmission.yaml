version: 1
name: The retransmission curve, from 2 ms to the 1024 ms heartbeat
description: >-
  The retransmission curve of Kunz, Perondi and Machado: after a change, gaps of 2, 4, 8 ... ms up
  to a heartbeat of 1024 ms. As in their model, timeAllowedtoLive is the next gap itself, so every
  frame arrives exactly at its deadline, which is on time.
duration: 8 s

ieds:
  - name: SERVER
    ldevices:
      - inst: LD0
        nodes:
          - {name: GGIO1, data: {Ind1.stVal: BOOLEAN, Ind1.q: Quality}}
        datasets:
          - {name: ds, members: [GGIO1.Ind1.stVal, GGIO1.Ind1.q]}
        gse_controls:
          - {name: gcb, dataset: ds, vlan: 1, min_time: 2 ms, max_time: 1024 ms, tal_factor: 1}

  - name: CLIENT
    ldevices:
      - inst: LD0
        nodes:
          - {name: GGIO1, type: follower, inputs: {in: SERVERLD0/GGIO1.Ind1.stVal}}
          - {name: GGIO2, type: follower, inputs: {in: SERVERLD0/GGIO1.Ind1.q}}

timeline:
  - {at: 3.5 s, set: {SERVERLD0/GGIO1.Ind1.stVal: true}}

expect:
  - name: A change arrives after the bus's 4 ms
    when: SERVERLD0/GGIO1.Ind1.stVal
    then: CLIENTLD0/GGIO1.Ind1.stVal
    within: 4 ms
  - name: The client never has to mark its copy as old
    always: CLIENTLD0/GGIO2.Ind1.stVal == good
