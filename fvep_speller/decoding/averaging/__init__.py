"""Decoders that average each key's onset and offset epochs, and score peak against valley."""
