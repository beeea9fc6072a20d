"""Trains on a line with two tracks, and the zone controller that keeps them apart."""
