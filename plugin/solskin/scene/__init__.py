"""The geometry of the building and its surroundings, where the skins lie, and their shading. No heat, no money."""
