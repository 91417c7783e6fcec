"""The tasks that the person does, such as typing or a calibration."""
