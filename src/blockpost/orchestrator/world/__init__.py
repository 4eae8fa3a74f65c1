"""Track, trains and drivers. Nothing here keeps trains apart: drivers obey signals and written orders."""
