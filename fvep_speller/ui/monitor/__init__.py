"""The windows of the researcher and the carer."""

import os

# PsychoPy installs PyQt6 too, which pyqtgraph would otherwise prefer.
os.environ["PYQTGRAPH_QT_LIB"] = "PyQt5"
