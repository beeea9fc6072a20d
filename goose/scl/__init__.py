"""SCL files: reading and writing the parts that GOOSE needs."""
