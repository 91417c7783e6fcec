"""Every figure of the manual that is from real EEG, and the papers' studies in simulation."""

import benchmarks  # noqa: F401 - it limits the threads before NumPy loads
