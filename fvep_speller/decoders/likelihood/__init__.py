"""The parts of the `sequential` decoder: a linear response in autoregressive noise."""
