"""From the name of a scenario or an SCL file to a wired system."""
