# The single-line diagram of substation/auto_reclose.
include:
  file: substation/drawings/single_line
  params:
    file: auto_reclose
    breakers:
      - [Q0, INCOMERLD0/XCBR1.Pos.stVal]
      - [Q1, BREAKERLD0/XCBR1.Pos.stVal]
      - [Q2, CABLELD0/XCBR1.Pos.stVal]
    live:
      - {for_each: {e: [supply, T1, secondary]}, item: [$(e), plant/Grid.HV.live]}
      - {for_each: {e: [infeed, bus, tap1, tap2]}, item: [$(e), plant/Grid.Bus.live]}
      - [line, plant/Grid.Village.live]
      - [cable, plant/Grid.Town.live]
    faulted:
      - for_each: {e: [secondary, infeed, bus]}
        item: [$(e), plant/Grid.Q0.current > 800 or plant/Grid.Q0.residual_current > 100]
      - for_each: {e: [[tap1, Q1], [line, Q1], [tap2, Q2], [cable, Q2]]}
        item: ["$(e[0])", "plant/Grid.$(e[1]).current > 300 or plant/Grid.$(e[1]).residual_current > 100"]
    lamps:
      - [INCOMER-start, INCOMERLD0/PTOC1.Str.general]
      - [INCOMER-trip, INCOMERLD0/PTOC1.Op.general]
      - [BREAKER-stuck, plant/Defect.stuck]
      - [LINE-trip, LINELD0/PTRC1.Tr.general]
      - [LINE-close, LINELD0/RREC1.OpCls.general]
      - [CABLE-start, CABLELD0/EFPTOC1.Str.general]
      - [CABLE-trip, CABLELD0/EFPTOC1.Op.general]
    shown:
      - for_each: {f: [Lightning, Bird, Branch, Pole, Terminal, Joint, Busbar]}
        item: [$(f), plant/Grid.$(f).present]
    readings:
      - [infeed-current, plant/Grid.Q0.current]
      - [line-current, plant/Grid.Q1.current]
      - [cable-current, plant/Grid.Q2.current]
      - [bus-voltage, plant/Grid.Bus.voltage]
      - [village-voltage, plant/Grid.Village.voltage]
      - [town-voltage, plant/Grid.Town.voltage]
    words:
      - [LINE-status, "Recloser:", LINELD0/RREC1.AutoRecSt.stVal]
      - [LINE-shots, "Shots:", LINELD0/RREC1.RecCyc.stVal]
