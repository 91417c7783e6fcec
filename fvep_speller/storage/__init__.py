"""Recordings, profiles and unfinished text on disk."""
