"""The decoding engine: calibrates decoders, and runs them on EEG and markers to select keys.

It uses no clock, thread, socket or widget, so live sessions and offline analysis share it. Start
with `core.Engine` and `calibration.calibrate`.
"""
