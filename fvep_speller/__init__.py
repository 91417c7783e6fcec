"""A brain-computer interface for typing by looking at flickering keys."""
