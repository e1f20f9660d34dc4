"""Lays skins, modules and awnings out on the surfaces, and groups the modules into subarrays."""
