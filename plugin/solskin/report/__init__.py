"""Turns results into words, charts and one HTML page."""
