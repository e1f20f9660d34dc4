"""Scalar code that runs on several variants at once: lanes, records and their compilation. It knows no physics."""
