"""Scoring of recordings."""
