"""Steady-state VEP (SSVEP) decoders, for keys that flicker as sines."""
