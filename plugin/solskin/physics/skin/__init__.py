"""The heat balance of a solar skin: PV cells or a collector in front, and an air gap behind."""
