"""CSV as spreadsheets really save it: the table in a file, and the numbers in its cells."""
