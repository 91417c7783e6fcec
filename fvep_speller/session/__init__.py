"""The session: a state machine that is given the time, and reaches the world through ports."""
