"""Calibration and the selection loop. No clock, thread, socket or widget."""
