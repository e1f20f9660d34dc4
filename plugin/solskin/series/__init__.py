"""Hourly inputs: their time stamps, and how they are laid on the weather's year."""
