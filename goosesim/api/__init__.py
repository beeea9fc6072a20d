"""The Python interface: one module for each command, behind the names that `goosesim` exports.

A call takes what its command does, and writes the same files. `Scenario` imports the modules of
its methods, so those import their engines late.
"""
