"""`fvep-speller setup`: one page a file."""
