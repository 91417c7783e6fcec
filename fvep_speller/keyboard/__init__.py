"""Layouts, text editing and word prediction."""
