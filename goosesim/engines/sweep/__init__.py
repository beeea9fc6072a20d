"""Many runs of a scenario, over seeds and a grid of settings, on many cores or a cluster."""
