"""The heat balances of a solar thermal system: the collector loop, the store and boreholes."""
