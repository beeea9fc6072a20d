# The single-line diagram of substation/bus_transfer.
params:
  sides: [A, B]

include:
  file: substation/drawings/single_line
  params:
    file: bus_transfer
    breakers:
      - [Tie, TIELD0/XCBR1.Pos.stVal]
      - {for_each: {s: $(sides)}, item: [Q$(s), IN$(s)LD0/XCBR1.Pos.stVal]}
    live:
      - {for_each: {s: $(sides)}, item: [supply$(s), plant/Grid.HV$(s).live]}
      - {for_each: {s: $(sides), e: [T, feed]}, item: [$(e)$(s), plant/Grid.Feed$(s).live]}
      - {for_each: {s: $(sides), e: [infeed, bus, load, tie]}, item: [$(e)$(s), plant/Grid.Bus$(s).live]}
    faulted:
      - {for_each: {s: $(sides), e: [feed, infeed]}, item: [$(e)$(s), plant/Grid.Q$(s).current > 1500]}
      - {for_each: {s: $(sides)}, item: [tie$(s), plant/Grid.Tie.current > 1500]}
    lamps:
      - [TIE-close, TIELD0/GAPC1.Ind1.stVal]
      - for_each: {s: $(sides)}
        item: [IN$(s)-voltage, IN$(s)LD0/PTUV1.Str.general or IN$(s)LD0/PTOV1.Str.general]
      - {for_each: {s: $(sides)}, item: [IN$(s)-can, IN$(s)LD0/GAPC1.Ind1.stVal]}
      - {for_each: {s: $(sides)}, item: [IN$(s)-asks, IN$(s)LD0/GAPC3.Ind1.stVal]}
      - {for_each: {s: $(sides)}, item: [IN$(s)-lockout, IN$(s)LD0/PTRC1.LockOut.stVal]}
    shown: [[fault, plant/Grid.Flashover.present]]
    readings:
      - {for_each: {s: $(sides)}, item: [feed$(s)-voltage, plant/Grid.Feed$(s).voltage]}
      - {for_each: {s: $(sides)}, item: [bus$(s)-voltage, plant/Grid.Bus$(s).voltage]}
      - {for_each: {s: $(sides)}, item: [infeed$(s)-current, plant/Grid.Q$(s).current]}
