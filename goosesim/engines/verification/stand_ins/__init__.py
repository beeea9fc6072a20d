"""Proofs in which a small finite machine takes the place of a large or continuous part."""
