params: {count: 1}
ieds:
  - for_each: {n: 1..$(count)}
    name: BAY$(n)
    ldevices:
      - inst: LD0
        nodes: [{name: XCBR1, type: breaker, inputs: {trip: PROTLD0/PTOC1.Op.general}}]
