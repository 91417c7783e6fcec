"""Code-modulated VEP (c-VEP) decoders, which match the EEG to each key's expected response."""
