"""OpenStudio models and gbXML files as IDFs. Start reading at `translating.py`."""
