"""Weather files into one `Weather`, and the sun and sky above it."""
