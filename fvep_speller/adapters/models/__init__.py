"""Pretrained models: fetching them from the hub, and running the language model."""
