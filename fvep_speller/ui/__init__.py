"""The user interfaces: the command line, the monitor window and the set-up wizard."""
