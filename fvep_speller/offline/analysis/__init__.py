"""Analyse recordings offline: decoder scores, signal checks and evoked responses."""
