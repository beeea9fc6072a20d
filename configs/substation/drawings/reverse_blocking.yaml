# The single-line diagram of substation/parts/reverse_blocking.
include:
  file: substation/drawings/single_line
  params:
    file: reverse_blocking
    breakers:
      - [Q0, INCOMERLD0/XCBR1.Pos.stVal]
      - {for_each: {n: 1..3}, item: [Q$(n), F$(n)LD0/XCBR1.Pos.stVal]}
    live:
      - [supply, true]
      - {for_each: {e: [infeed, bus, tap1, tap2, tap3]}, item: [$(e), plant/Infeed.current > 0]}
      - {for_each: {n: 1..3}, item: [line$(n), plant/Line$(n).current > 0]}
    faulted:
      - {for_each: {e: [supply, infeed, bus]}, item: [$(e), plant/Infeed.current > 2000]}
      - {for_each: {n: 1..3, e: [tap, line]}, item: [$(e)$(n), plant/Line$(n).current > 600]}
    lamps:
      - [INCOMER-blocked, INCOMERLD0/GAPC1.Ind1.stVal]
      - [INCOMER-fast, INCOMERLD0/PTOC1.Op.general]
      - [INCOMER-backup, INCOMERLD0/PTOC2.Op.general]
      - [INCOMER-trip, INCOMERLD0/PTRC1.Tr.general]
      - {for_each: {n: 1..3}, item: [F$(n)-start, F$(n)LD0/PTOC1.Str.general]}
      - {for_each: {n: 1..3}, item: [F$(n)-trip, F$(n)LD0/PTRC1.Tr.general]}
      - {for_each: {n: 1..3}, item: [F$(n)-failure, F$(n)LD0/RBRF1.OpEx.general]}
    shown:
      - [bus-fault, plant/Fault.bus]
      - {for_each: {n: 1..3}, item: [fault$(n), plant/Fault.f$(n)]}
    readings:
      - [infeed-current, plant/Infeed.current]
      - {for_each: {n: 1..3}, item: [line$(n)-current, plant/Line$(n).current]}
