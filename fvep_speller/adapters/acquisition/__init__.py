"""EEG and marker streams over Lab Streaming Layer (LSL), and the bridge from BrainFlow boards."""
