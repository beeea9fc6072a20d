"""What can be done with a wired system or a capture. One package for each kind of work."""
