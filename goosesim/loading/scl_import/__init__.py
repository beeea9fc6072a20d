"""An SCL file as a scenario's document. What cannot be simulated becomes a finding."""
