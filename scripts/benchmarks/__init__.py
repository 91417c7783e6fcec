"""Speed and memory, on the virtual person unless a benchmark says otherwise."""

import os

# As in the product, and before NumPy loads.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
    os.environ.setdefault(variable, "1")
