"""Layouts, and how selections become text."""
