"""Our own engine: one zone, stepped for up to eight variants at once."""
