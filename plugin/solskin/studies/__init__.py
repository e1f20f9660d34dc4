"""Many variants of one case: sweeps, Monte Carlo, optimisation, and comparison with measurements."""
