"""Judging a scenario's expectations on what a capture shows, and on no more than that."""
