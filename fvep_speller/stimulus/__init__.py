"""The flickering window, which runs as a process of its own."""
