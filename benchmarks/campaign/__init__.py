"""Seeded random flashes, each checked by means that share nothing with the flash."""
