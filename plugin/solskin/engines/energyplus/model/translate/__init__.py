"""Translates OpenStudio models and gbXML files to IDFs. Start reading at `translating.py`."""
