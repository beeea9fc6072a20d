# Interlocking both ways. The earth switch closes once every bay has acknowledged a request to earth,
# which a bay does only while it is open, and after which it stays open. So each bay depends on all.
params: {n: 3}
duration: 60 s
plant:
  - {for_each: {i: 1..$(n)}, name: OP$(i), type: operator}
ieds:
  - name: E
    grace: 3 s
    ldevices:
      - inst: LD0
        nodes:
          - {name: CSWI1, data: {Req.stVal: BOOLEAN}}
          - name: CILO1
            type: logic
            inputs: {for_each: {i: 1..$(n)}, entries: {b$(i): B$(i)LD0/ACK1.Ind1.stVal}}
          - {name: XSWI1, type: breaker, settings: {initially: open}, inputs: {close: CILO1.Ind1.stVal}}
        datasets: [{name: ds, members: [CSWI1.Req.stVal]}]
        gse_controls: [{name: gcb, dataset: ds}]
  - for_each: {i: 1..$(n)}
    name: B$(i)
    grace: 3 s
    ldevices:
      - inst: LD0
        nodes:
          - {name: CILO1, type: logic, settings: {gate: nor}, inputs: {request: ELD0/CSWI1.Req.stVal}}
          - name: XCBR1
            type: breaker
            settings: {initially: open}
            inputs: {close: plant/OP$(i).close, trip: plant/OP$(i).open, enable_close: CILO1.Ind1.stVal}
          - {name: CILO2, type: interlock, settings: {require: {own: off}}, inputs: {own: XCBR1.Pos.stVal}}
          - {name: ACK1, type: logic, settings: {invert: [released]}, inputs: {open: CILO2.EnaCls.stVal, released: CILO1.Ind1.stVal}}
        datasets: [{name: ds, members: [ACK1.Ind1.stVal]}]
        gse_controls: [{name: gcb, dataset: ds}]
timeline: [{at: 5 s, set: {ELD0/CSWI1.Req.stVal: true}}]
expect:
  - {for_each: {i: 1..$(n)}, name: Bay $(i) is never earthed, always: ELD0/XSWI1.Pos.stVal != off implies B$(i)LD0/XCBR1.Pos.stVal == off}
