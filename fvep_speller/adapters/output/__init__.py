"""Sounds, speech, keystrokes and the alarm's command."""
