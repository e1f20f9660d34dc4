"""An installation's measurements, and the model against them."""
