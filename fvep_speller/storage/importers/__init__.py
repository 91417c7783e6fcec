"""Readers that turn other programs' files into a `Recording`, for `load_recording`."""
