# Properties 3 to 5 of Kunz, Perondi and Machado, on where the valves really are.
define:
  running: plant/MOTOR.state == running
  idle: GMPLD0/GAPC1.Phase.stVal == idle
  push_pattern: >-
    plant/V0.position == open and plant/V1.position == open and
    plant/V2.position == open and plant/V3.position == open and
    plant/V4.position == closed and plant/V5.position == closed and
    plant/V6.position == closed and plant/V7.position == closed and
    VP0LD0/KVLV1.Pos.stVal == off and VP1LD0/KVLV1.Pos.stVal == on
  pull_pattern: >-
    plant/V0.position == closed and plant/V1.position == closed and
    plant/V2.position == closed and plant/V3.position == closed and
    plant/V4.position == open and plant/V5.position == open and
    plant/V6.position == open and plant/V7.position == open and
    VP0LD0/KVLV1.Pos.stVal == on and VP1LD0/KVLV1.Pos.stVal == off

expect:
  - name: 3. V1 and V5 are never both closed
    never: plant/V1.position == closed and plant/V5.position == closed
  - name: 4. V0 and V4 are never both closed
    never: plant/V0.position == closed and plant/V4.position == closed
  - name: 5. The fan is cut off from the duct while updating
    always: >-
      running and GMPLD0/GAPC1.Phase.stVal == updating implies
      plant/V0.position == open and plant/V5.position == open and
      (plant/V1.position == closed or plant/V1.position == closing) and
      (plant/V4.position == closed or plant/V4.position == closing)
