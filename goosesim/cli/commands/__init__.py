"""One module for each command, which parses options, calls the interface and shows the result.

Imports wait until a command is called, so that the others start quickly.
"""
