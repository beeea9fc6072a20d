# The single-line diagram of substation/breaker_failure.
include:
  file: substation/drawings/single_line
  params:
    file: breaker_failure
    breakers: [[Q0, INCOMERLD0/XCBR1.Pos.stVal], [Q1, FEEDERLD0/XCBR1.Pos.stVal]]
    live:
      - [supply, true]
      - {for_each: {e: [infeed, bus]}, item: [$(e), INCOMERLD0/XCBR1.Pos.stVal != off]}
      - [line, plant/Line.current > 0]
    faulted:
      - {for_each: {e: [supply, infeed, bus, line]}, item: [$(e), plant/World.fault and plant/Line.current > 0]}
    lamps:
      - [PROT-start, PROTLD0/PTOC1.Str.general]
      - [PROT-trip, PROTLD0/PTOC1.Op.general]
      - [FEEDER-failure, FEEDERLD0/RBRF1.OpEx.general]
      - [INCOMER-close, INCOMERLD0/CSWI1.OpCls.general]
      - [INCOMER-released, INCOMERLD0/CILO1.EnaCls.stVal]
    shown: [[fault, plant/World.fault], [stuck, plant/World.stuck]]
    readings: [[line-current, plant/Line.current]]
