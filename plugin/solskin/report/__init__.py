"""Results as words, figures and one HTML page."""
