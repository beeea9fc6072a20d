"""What is legal in a system, and can be simulated, but is probably not meant."""
