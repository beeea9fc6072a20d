# The single-line diagram of substation/parts/interlocking. It has no currents, so nothing is shown live.
params:
  bays: [[LINE, LineOperator], [EARTH, EarthOperator]]

include:
  file: substation/drawings/single_line
  params:
    file: interlocking
    breakers: [[Q0, LINELD0/XCBR1.Pos.stVal]]
    disconnectors: [[disconnector, LINELD0/XSWI1.Pos.stVal], [earth-switch, EARTHLD0/XSWI1.Pos.stVal]]
    faulted:
      - for_each: {e: [bus, tap, link, earthing]}
        item: [$(e), LINELD0/XSWI1.Pos.stVal != off and EARTHLD0/XSWI1.Pos.stVal != off]
    lamps:
      - {for_each: {b: $(bays), way: [open, close]}, item: ["$(b[0])-$(way)", "plant/$(b[1]).$(way)"]}
      - {for_each: {b: $(bays)}, item: ["$(b[0])-released", "$(b[0])LD0/CILO1.EnaCls.stVal"]}
      - {for_each: {b: $(bays)}, item: ["$(b[0])-selected", "$(b[0])LD0/CSWI1.SelCls.stVal"]}
