# A passenger holds the first train's doors at the first platform.
plant:
  - {name: T0D_CROWD, settings: {script: [{after: 1 s, hold: 20 s}]}}
