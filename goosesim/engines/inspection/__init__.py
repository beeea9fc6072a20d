"""What a capture shows of its GOOSE streams, and what is wrong with them."""
