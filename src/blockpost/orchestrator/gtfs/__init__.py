"""Turning one day of a GTFS feed into a scenario. `importer.import_feed` is the way in."""
