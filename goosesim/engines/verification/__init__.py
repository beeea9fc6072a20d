"""Checking expectations on every run, by exploring the machines that the simulator runs."""
