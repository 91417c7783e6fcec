"""The studies of Lee 2006 and Lee 2008 on the virtual person, beside the published tables."""

import benchmarks  # noqa: F401 - it limits the threads before NumPy loads
