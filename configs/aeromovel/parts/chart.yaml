# The paper's valve chart, for --report.
report:
  signals:
    - ATSLD0/GAPC1.Mode.stVal
    - GMPLD0/GAPC1.Mode.stVal
    - GMPLD0/GAPC1.Phase.stVal
    - V*LD0/KVLV1.Pos.stVal
    - MOTORLD0/ZMOT1.St.stVal
