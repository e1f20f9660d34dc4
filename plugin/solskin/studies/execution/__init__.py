"""Where a study's variants run: in chunks, on workers, with a journal."""
