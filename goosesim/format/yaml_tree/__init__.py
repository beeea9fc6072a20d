"""Files as trees of text that remember their lines: reading, including, repeating, validating."""
