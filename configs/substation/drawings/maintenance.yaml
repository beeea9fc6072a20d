# The single-line diagram of substation/maintenance. A reading is what the relay is given, by a test set too.
include:
  file: substation/drawings/single_line
  params:
    file: maintenance
    breakers:
      - [Q0, INCOMERLD0/XCBR1.Pos.stVal]
      - {for_each: {n: 1..2}, item: [Q$(n), BAY$(n)LD0/XCBR1.Pos.stVal]}
    live:
      - [supply, true]
      - {for_each: {e: [infeed, bus, tap1, tap2]}, item: [$(e), INCOMERLD0/XCBR1.Pos.stVal != off]}
      - for_each: {n: 1..2}
        item: [line$(n), INCOMERLD0/XCBR1.Pos.stVal != off and BAY$(n)LD0/XCBR1.Pos.stVal != off]
    faulted:
      - for_each: {n: 1..2, e: [tap, line]}
        item:
          - $(e)$(n)
          - >-
            plant/CT$(n).current > 1200 and not plant/Work.in_hand and
            INCOMERLD0/XCBR1.Pos.stVal != off and BAY$(n)LD0/XCBR1.Pos.stVal != off
    lamps:
      - {for_each: {n: 1..2}, item: [PROT$(n)-trip, PROT$(n)LD0/PTOC1.Op.general]}
      - {for_each: {n: 1..2}, item: [BAY$(n)-failure, BAY$(n)LD0/RBRF1.OpEx.general]}
    shown: [[work, plant/Work.in_hand]]
    readings: [{for_each: {n: 1..2}, item: [line$(n)-current, plant/CT$(n).current]}]
    words:
      - {for_each: {n: 1..2}, item: [BAY$(n)-mode, "Behaviour:", BAY$(n)LD0/LLN0.Beh.stVal]}
      - {for_each: {n: 1..2}, item: [PROT$(n)-quality, "Quality:", PROT$(n)LD0/PTOC1.Op.q]}
