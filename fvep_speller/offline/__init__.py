"""What needs no live person: scores of recordings, reports, and simulated sessions."""
