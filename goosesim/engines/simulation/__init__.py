"""Running a system in SimPy."""
