"""Connects a session to real devices (amplifier, screen, sound, monitor), and runs it."""
