"""The scenario format, and loading it."""
