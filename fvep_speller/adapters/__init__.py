"""The world outside: the amplifier, the stimulus, sound, keystrokes and pretrained models."""
