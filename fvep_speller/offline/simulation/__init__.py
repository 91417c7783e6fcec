"""The virtual person and amplifier."""
