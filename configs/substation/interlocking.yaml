version: 1
name: Two-bay interlocking, with a reservation against simultaneous commands
description: >-
  A line bay's bus disconnector and the bus earth switch exclude each other, by GOOSE. Each bay
  announces a command, and waits for any rival's announcement before it moves.
duration: 44 s

params:
  select_time: 20 ms

include:
  - {file: substation/parts/interlocking, params: {select_time: $(select_time)}}

plant:
  - {name: LineOperator, data: {open: BOOLEAN, close: BOOLEAN}}
  - {name: EarthOperator, data: {open: BOOLEAN, close: BOOLEAN}}
  - {name: Case, data: {allowed: BOOLEAN}}

timeline:
  # The race: two commands, 2 ms apart. Both are refused, or if frames are lost, one may win.
  - {at: 1 s, set: {plant/LineOperator.close: true}}
  - {at: 1.002 s, set: {plant/EarthOperator.close: true}}
  - {at: 2 s, set: {plant/LineOperator.close: false, plant/EarthOperator.close: false}}
  - {at: 4 s, set: {plant/LineOperator.open: true, plant/EarthOperator.open: true}}
  - {at: 5 s, set: {plant/LineOperator.open: false, plant/EarthOperator.open: false}}
  # The bus is earthed, which refuses the line, and the earth is taken off.
  - {at: 8 s, set: {plant/EarthOperator.close: true, plant/Case.allowed: true}}
  - {at: 11 s, set: {plant/LineOperator.close: true, plant/Case.allowed: false}}
  - {at: 14 s, set: {plant/EarthOperator: {close: false, open: true}}}
  - {at: 16.9 s, set: {plant/LineOperator.close: false}}
  # The line is connected, which refuses the earth switch.
  - {at: 17 s, set: {plant/LineOperator.close: true, plant/Case.allowed: true}}
  - {at: 20 s, set: {plant/EarthOperator: {close: true, open: false}, plant/Case.allowed: false}}
  # With the breaker closed the disconnector may not open. With it open, it may.
  - {at: 21 s, set: {plant/Panel.close_breaker: true, plant/EarthOperator.close: false}}
  - {at: 22 s, set: {plant/LineOperator: {close: false, open: true}, plant/Panel.close_breaker: false}}
  - {at: 25 s, set: {plant/Panel.open_breaker: true, plant/LineOperator.open: false}}
  - {at: 26 s, set: {plant/LineOperator.open: true, plant/Case.allowed: true}}
  # The line bay falls silent, and is connected unseen. The earth switch must not trust old news.
  - {at: 30 s, disable: LINELD0/LLN0$GO$gcbBay}
  - {at: 31 s, set: {plant/LineOperator: {open: false, close: true}}}
  - {at: 34 s, set: {plant/Case.allowed: false}}
  - {at: 39 s, set: {plant/EarthOperator.close: true}}

expect:
  - name: The disconnector never switches load
    always: disconnector == intermediate implies LINELD0/XCBR1.Pos.stVal == off
  - name: An allowed command earths the bus
    when: plant/Case.allowed and plant/EarthOperator.close
    then: earth_switch == on
    within: 2.5 s
  - name: An allowed command closes the disconnector
    when: plant/Case.allowed and plant/LineOperator.close
    then: disconnector == on
    within: 2.5 s
  - name: An allowed command opens the disconnector
    when: plant/Case.allowed and plant/LineOperator.open
    then: disconnector == off
    within: 2.5 s
  - name: A refused command is not kept for later
    always: >
      plant/EarthOperator.open and plant/LineOperator.close and not plant/Case.allowed
      implies disconnector == off
