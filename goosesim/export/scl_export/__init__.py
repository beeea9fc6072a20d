"""Between SCL, YAML and captures."""
