"""Decoders that match the EEG to the response predicted from each key's onsets and offsets."""
