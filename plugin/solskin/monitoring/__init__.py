"""Reads an installation's measurements, and compares the model with them."""
