"""Finds controller code that no bundled expectation needs. `make mutants` runs it."""
