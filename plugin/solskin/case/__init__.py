"""The case file: its schema, and how it is read, changed and written."""
