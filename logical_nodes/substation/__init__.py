"""A small kit for protection schemes."""
