"""Results and systems as files: captures, logs, pages and SCL."""
