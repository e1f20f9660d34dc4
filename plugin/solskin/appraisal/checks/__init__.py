"""Warns of implausible prices and sizes, and explains the figures that have no value."""
