"""Moving frames between IEDs."""
