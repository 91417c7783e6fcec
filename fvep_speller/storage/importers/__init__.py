"""The files of other programs, each made into a `Recording`."""
