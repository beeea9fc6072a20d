"""HTML reports: one page each, which works offline."""
