"""Decoders that a user's program supplies through `register_decoder`."""
