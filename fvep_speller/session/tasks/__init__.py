"""What the person is at, one task a file."""
