"""The handover of a maglev vehicle from district to district, after Gegerile et al."""
