"""What `init`, `doctor` and `download` do, for the terminal and the wizard alike."""
