"""Signal processing: functions on arrays ordered (samples, channels)."""
