"""The kinds of flicker: what each target shows, and how a person is calibrated to it."""
