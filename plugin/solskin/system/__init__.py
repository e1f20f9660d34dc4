"""A case's skins, loop and store as kernel records, and the kernel's readings as energies. Both engines host it."""
