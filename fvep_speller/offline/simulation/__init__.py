"""Simulate a person, an amplifier and a screen, to run the speller without any hardware."""
