"""Flashes: the stable phases of a feed at two specifications."""
