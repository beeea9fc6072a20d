# Makes any lost stream or alarm stop the whole of aeromovel/parts/block. ATS and ATO report their
# lost streams to ATP, and ATO passes ATP's trip on to both groups, which stop their fans.
ieds:
  - name: ATS
    ldevices:
      - inst: LD0
        nodes: [{name: WATCH1, type: stream_watch, inputs: {ato: ATOLD0/GAPC1.At.stVal}}]
        datasets: [{name: dsOrder, members: [GAPC1.Dest.stVal, GAPC1.Prop.stVal, WATCH1.Alm.stVal]}]
  - name: ATO
    ldevices:
      - inst: LD0
        datasets:
          - name: dsDrive
            members: [GAPC1.West.stVal, GAPC1.East.stVal, GAPC1.Mirrored.stVal,
                      GAPC1.Throttle.stVal, GAPC1.Halt.stVal, GAPC1.Alm.stVal]
  - name: ATP
    ldevices:
      - inst: LD0
        nodes:
          - name: GAPC1
            inputs: {ats_alarm: ATSLD0/WATCH1.Alm.stVal, ato_alarm: ATOLD0/GAPC1.Alm.stVal}
  - for_each: {g: [W, E]}
    name: $(g)GMP
    ldevices: [{inst: LD0, nodes: [{name: GAPC1, inputs: {halt: ATOLD0/GAPC1.Halt.stVal}}]}]
