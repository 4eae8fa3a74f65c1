"""What Nord automatic block adds to a scenario."""
