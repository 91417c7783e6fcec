"""Read and write the speller's files: recordings, profiles, typed text and preferences."""
