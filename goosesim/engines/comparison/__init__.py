"""What changed, for GOOSE, between two revisions of a station."""
