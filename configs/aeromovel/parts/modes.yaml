# Properties 1 and 2 of Kunz, Perondi and Machado. The patterns are defined in safety.yaml.
expect:
  - name: 1. PUSH is reached
    reachable: GMPLD0/GAPC1.Mode.stVal == PUSH and push_pattern
  - name: 1. PULL is reached
    reachable: GMPLD0/GAPC1.Mode.stVal == PULL and pull_pattern
  - name: 2. At rest, the group is in one of its three modes
    always: >-
      running and idle and GMPLD0/GAPC1.Mode.stVal != OFFLINE implies push_pattern or pull_pattern
