"""Our own engine: one zone, stepped for a batch of variants at once."""
