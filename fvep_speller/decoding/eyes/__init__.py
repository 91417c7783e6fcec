"""Fits a few large targets to where a person can look."""
