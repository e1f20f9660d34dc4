"""Reads electricity tariffs, and lays them on the hours of a year."""
