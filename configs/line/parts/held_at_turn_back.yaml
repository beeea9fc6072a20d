# A passenger holds the screen doors behind the first train to leave side B of the last station.
params:
  stations: 4

plant:
  - {name: S$(stations)B_CROWD, settings: {script: [{after: 1 s, hold: 60 s}]}}
