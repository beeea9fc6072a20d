"""Benchmarks. Each public module has a `measure` that yields figures."""
