"""Importing a feed of national size."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median
from zipfile import ZIP_DEFLATED, ZipFile

from bench.measure import BLOCKPOST, Row, seconds

ROUTES, STOPS, TRIPS = 150, 20, 100
LIMIT_S = 10


def _write_feed(path: Path) -> None:
    """Every trip runs on the one day, and calls at every stop of its route."""
    stops = ["stop_id,stop_name,stop_lat,stop_lon"]
    trips = ["route_id,service_id,trip_id"]
    times = ["trip_id,arrival_time,departure_time,stop_id,stop_sequence"]
    for route in range(ROUTES):
        stops += [f"{route}-{n},Gare {route}-{n},{43 + n / 20},{route / 20}" for n in range(STOPS)]
        for trip in range(TRIPS):
            trips.append(f"{route},day,{route}-{trip}")
            for call, n in enumerate(range(STOPS)[:: 1 if trip % 2 else -1]):
                hours, minutes = divmod(300 + 10 * trip + 5 * call, 60)
                clock = f"{hours:02}:{minutes:02}:00"
                times.append(f"{route}-{trip},{clock},{clock},{route}-{n},{call}")
    routes = ["route_id,route_type", *(f"{route},2" for route in range(ROUTES))]
    days = ["service_id,date,exception_type", "day,20250121,1"]
    tables = {"stops": stops, "trips": trips, "stop_times": times, "routes": routes, "calendar_dates": days}
    with ZipFile(path, "w", ZIP_DEFLATED) as feed:
        for name, rows in tables.items():
            feed.writestr(f"{name}.txt", "\n".join(rows))


def national(folder: Path) -> Iterator[Row]:
    _write_feed(folder / "feed.zip")
    command = (BLOCKPOST, "import-gtfs", folder / "feed.zip", "--date", "2025-01-21", "--out")
    taken = median(seconds(*command, folder / f"line-{n}.toml") for n in range(3))
    yield Row(f"Importing {ROUTES * STOPS * TRIPS:,} GTFS stop times", taken, LIMIT_S, "s", "the limit", 1.0)
