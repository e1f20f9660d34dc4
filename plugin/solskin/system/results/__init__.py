"""Turns the kernel's readings into hourly energies and annual yields."""
