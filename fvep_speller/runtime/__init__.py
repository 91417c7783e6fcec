"""The processes of a live session: the watchdog, and the loop that drives the session.

The watchdog starts the process that runs the loop, and restarts it if it dies or hangs.
"""
