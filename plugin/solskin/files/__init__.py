"""Reading files as people and spreadsheets save them, and writing results safely."""
