"""What Belgian telephone block adds to a scenario."""
