"""A running session: wires amplifier, engine, stimulus and recorder together."""
