"""Many variants of one case: sweeps, Monte Carlo and optimisation."""

CONFIRMED = 3  # of a screened study's best variants, by default
