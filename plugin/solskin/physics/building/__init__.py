"""The heat balances of walls, windows, the ground slab and one thermal zone."""
