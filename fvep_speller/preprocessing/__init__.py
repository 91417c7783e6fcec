"""From an amplifier's raw samples and stamps to clean microvolts on a regular grid."""
