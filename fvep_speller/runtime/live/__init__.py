"""The live session's ports: LSL, the stimulus process, sound, and the loop that drives them."""
