"""The commands, the monitor and the set-up wizard."""
