"""What SNCF manual block adds to a scenario."""
