# The power train's safety properties, when one lost frame can trip any of its 23 subscriptions.
include:
  - {file: aeromovel/parts/group, params: {grace: 0 s}}
  - aeromovel/parts/requests
  - aeromovel/parts/safety
verify: {deadlock: false}
