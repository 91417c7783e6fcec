"""The parts that `ica`, `lee2006` and `lee2008` share: epochs, peak-to-valley scores, and ICA."""
