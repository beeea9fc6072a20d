"""The language of expectations. A condition is parsed and type-checked, never run as Python."""
