"""Case, engine, appraisal, result. `method` holds the whole chain."""
