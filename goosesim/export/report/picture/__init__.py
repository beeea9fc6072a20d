"""The moving picture: drawings whose elements follow a run."""
