"""What the decoders of sinusoidal flicker share."""
