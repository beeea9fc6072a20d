"""What a scenario file can say: its YAML, its keys, and its conditions."""
