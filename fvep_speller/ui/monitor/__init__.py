"""The Qt windows in which a researcher or a carer watches a session, and their panels."""

import os

# PsychoPy installs PyQt6 too, which pyqtgraph would otherwise prefer.
os.environ["PYQTGRAPH_QT_LIB"] = "PyQt5"
