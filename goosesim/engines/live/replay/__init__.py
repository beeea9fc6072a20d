"""Sending a capture's GOOSE frames again, with their recorded gaps."""
