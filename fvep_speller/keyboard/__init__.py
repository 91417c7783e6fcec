"""Layouts, word prediction, and how selections become text."""
