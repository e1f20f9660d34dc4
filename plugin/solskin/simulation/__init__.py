"""Takes a case through an engine and the appraisal to its result. `method.py` holds the whole chain."""
