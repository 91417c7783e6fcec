"""Downloads the language model, the voice and the demo's EEG, and runs the language model."""
