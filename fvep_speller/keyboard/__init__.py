"""Layouts and text editing."""
