"""Weather files into one `Weather`, the sun and sky above it, and the user's hourly series."""
