"""Flash VEP (f-VEP) decoders, which average epochs after each key's onsets and offsets."""
