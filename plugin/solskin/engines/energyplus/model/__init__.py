"""Reads the user's model, translates and upgrades it, and finds its surfaces and its heating equipment."""
