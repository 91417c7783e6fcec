"""Errors, array types, markers, electrode names, and what processes say to each other."""
