"""Turns an amplifier's raw samples and timestamps into filtered microvolts at a fixed rate."""
