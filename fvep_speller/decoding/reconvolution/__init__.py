"""Decoders that match the EEG to the response that each key's edges predict, and their model."""
