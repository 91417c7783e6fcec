"""The command line. `main.py` imports a command's module by its name, and calls its `run`."""
