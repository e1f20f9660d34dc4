"""Each module declares the keys of some tables of a case file."""
