"""The process that starts the application and outlives it. It imports next to nothing."""
