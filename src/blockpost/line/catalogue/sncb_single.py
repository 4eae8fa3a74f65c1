"""What Belgian interlocked single-line block adds to a scenario."""
