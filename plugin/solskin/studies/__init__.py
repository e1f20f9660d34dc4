"""Many variants of one case: sweeps, Monte Carlo and optimisation."""
