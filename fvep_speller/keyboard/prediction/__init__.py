"""What is likely to be written next: word lists, n-grams, and their mixture with a neural model."""
