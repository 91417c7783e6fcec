"""The flickering window, which runs as a process of its own."""

import os

# By default pyglet asks OpenGL for errors after every call, which is a tenth of a frame's work.
os.environ.setdefault("PYGLET_DEBUG_GL", "0")
