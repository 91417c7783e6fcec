"""The process that starts the application (the session's process), and restarts it if it fails.

It imports next to nothing.
"""
