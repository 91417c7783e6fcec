"""The processes of a live session: the watchdog, and the loop that drives the session."""
