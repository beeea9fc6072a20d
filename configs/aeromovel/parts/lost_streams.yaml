# In each IED of aeromovel/parts/block, a witness of its lost streams. No controller reads them.
ieds:
  - for_each:
      ied:
        - {name: ATS, hears: {ato: ATOLD0/GAPC1.At.stVal}}
        - {name: WGMP, hears: {ato: ATOLD0/GAPC1.West.stVal}}
        - {name: EGMP, hears: {ato: ATOLD0/GAPC1.East.stVal}}
        - name: ATO
          hears: {ats: ATSLD0/GAPC1.Dest.stVal, atp: ATPLD0/GAPC1.Tr.general,
                  west: WGMPLD0/GAPC1.Mode.stVal, east: EGMPLD0/GAPC1.Mode.stVal}
        - name: ATP
          hears: {ats: ATSLD0/GAPC1.Dest.stVal, ato: ATOLD0/GAPC1.Mirrored.stVal,
                  west: WGMPLD0/GAPC1.Alm.stVal, east: EGMPLD0/GAPC1.Alm.stVal}
    name: $(ied.name)
    ldevices: [{inst: LD0, nodes: [{name: LOST1, type: stream_watch, inputs: $(ied.hears)}]}]
