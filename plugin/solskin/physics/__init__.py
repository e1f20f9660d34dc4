"""Heat balances, compiled with numba. SI units, temperatures in °C, no I/O and no pandas."""
