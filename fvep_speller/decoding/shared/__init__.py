"""What several paradigms use: the noise model, dynamic stopping and cross-validation."""
