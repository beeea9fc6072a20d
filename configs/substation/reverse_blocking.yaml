version: 1
name: Reverse blocking clears a bus fault fast, and spares the bus for a feeder's
description: >-
  An incomer and three feeders. A feeder that sees a fault blocks the incomer's fast stage, so
  that stage trips only for the bus. The timeline provokes each function in turn.
duration: 12 s

params:
  wait: 30 ms  # how long the fast stage waits for a block
  failure_delay: 120 ms

include:
  - {file: substation/parts/reverse_blocking, params: {wait: $(wait), failure_delay: $(failure_delay)}}

plant:
  - {name: Fault, data: {bus: BOOLEAN, f1: BOOLEAN, f2: BOOLEAN, f3: BOOLEAN}}
  - {name: Defect, data: {stuck: BOOLEAN, hung: BOOLEAN, open_coil: BOOLEAN}}

timeline:
  # A plain feeder fault.
  - {at: 1 s, set: {plant/Fault.f1: true}}
  - {at: 1.5 s, set: {plant/Fault.f1: false}}
  # Feeder 2's breaker is stuck.
  - {at: 2 s, set: {plant/Fault.f2: true, plant/Defect.stuck: true}}
  - {at: 2.5 s, set: {plant/Fault.f2: false, plant/Defect.stuck: false}}
  # Feeder 2's first trip coil is open.
  - {at: 3.4 s, set: {plant/Fault.f2: true, plant/Defect.open_coil: true}}
  - {at: 3.8 s, set: {plant/Fault.f2: false, plant/Defect.open_coil: false}}
  # Feeder 3's relay starts, hangs, and falls silent with its block still standing.
  - {at: 4 s, set: {plant/Fault.f3: true, plant/Defect.hung: true}}
  - {at: 4.1 s, disable: F3LD0/LLN0$GO$gcbProt}
  - {at: 4.5 s, set: {plant/Fault.f3: false, plant/Defect.hung: false}}
  # Each time that the incomer has tripped, the operator resets the lockout and closes it.
  - {for_each: {t: [3, 5]}, at: $(t) s, set: {plant/Operator: {reset: true, close: true}}}
  - {for_each: {t: [3, 5]}, at: $(t).2 s, set: {plant/Operator: {reset: false, close: false}}}
  # A bus fault, and a try at closing onto it.
  - {at: 10 s, set: {plant/Fault.bus: true}}
  - {at: 11 s, set: {plant/Operator.close: true}}

expect:
  - name: The lockout keeps the incomer from closing onto the bus fault
    always: plant/Fault.bus and plant/Operator.close implies not fed
  - name: The trip pulse outlasts the fault
    when: F1LD0/PTRC1.Op.general
    then: F1LD0/PTRC1.Tr.general and not F1LD0/PTRC1.Op.general
    within: 50 ms
  - name: A reset lets the incomer close
    when: plant/Operator.reset
    then: plant/Infeed.current > 0
    within: 100 ms
