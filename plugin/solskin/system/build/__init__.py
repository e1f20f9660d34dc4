"""Builds the kernel's records from a case's skins, collector loop and store."""
