"""What Blockpost is measured beside. Everything here talks on loopback only."""
