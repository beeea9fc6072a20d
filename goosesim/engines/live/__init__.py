"""Running a scenario in real time, on a real network interface."""
