"""LSL: finding streams and reading them."""
