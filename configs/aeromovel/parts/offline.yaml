# What OFFLINE promises, on where the valves really are. It goes with safety.yaml.
expect:
  - name: OFFLINE means vented and isolated
    always: >-
      idle and GMPLD0/GAPC1.Mode.stVal == OFFLINE implies
      plant/V0.position == open and plant/V5.position == open and
      plant/V1.position == closed and plant/V4.position == closed
