"""Small feeds on a line that runs north from Alpha to Delta, with stations about 10 km apart."""

import datetime
import zipfile

from blockpost.line.scenario.times import format_clock
from blockpost.orchestrator.gtfs.importer import import_feed

TUESDAY = datetime.date(2025, 1, 21)
STATIONS = "name,km\nAlpha,0\nBravo,10\nCharlie,20\nDelta,30\n"
FILES = {
    "stops": "stop_id,stop_name,stop_lat,stop_lon,parent_station\n"
    "Z,Zulu,49.91,2,\nA,Alpha,50,2,\nB,Bravo,50.09,2,\nC,Charlie,50.18,2,\nD,Delta,50.27,2,\n"
    "B1,Platform 1,50.09,2,B\nF,Faraway,50.13,3,\nOCECar-A,Alpha,50,2,A\n",
    "routes": "route_id,route_short_name,route_type\n"
    "R,Rail,2\nX,Regional,106\nT,Tram,0\nU,Bus,3\nV,Coach,714\n",
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
    "week,1,1,1,1,1,0,0,20250101,20250630\nend,0,0,0,0,0,1,1,20250101,20250630\n",
}


def trip(number, calls, route="R", service="week"):
    """`calls` is like "A=6:00 B C=6:19/6:20": a stop, with its time or its arrival and departure."""
    return number, calls, route, service


def files(*trips, **others):
    """A feed's texts by file name. `others` replace whole files, and None removes one."""
    listing = ["trip_id,trip_short_name,route_id,service_id,shape_id"]
    times = ["trip_id,stop_sequence,stop_id,arrival_time,departure_time"]
    for index, (number, calls, route, service) in enumerate(trips):
        listing.append(f"t{index},{number},{route},{service},shape")
        for sequence, call in enumerate(calls.split()):
            stop, _, both = call.partition("=")
            arrival, _, departure = both.partition("/")
            times.append(f"t{index},{5 * sequence},{stop},{arrival},{departure or arrival}")
    texts = {**FILES, "trips": "\n".join(listing), "stop_times": "\n".join(times), **others}
    return {f"{name}.txt": text for name, text in texts.items() if text is not None}


def as_folder(path, texts, encoding="utf-8"):
    path.mkdir(exist_ok=True)
    for name, text in texts.items():
        (path / name).write_bytes(text.encode(encoding))
    return path


def as_zip(path, texts, *folders):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for folder in folders or ("",):
            for name, text in texts.items():
                archive.writestr(folder + name, text)
    return path


def imported(folder, texts, date=TUESDAY, stations=STATIONS, **options):
    if stations:
        (folder / "km.csv").write_text(stations, "utf-8")
    feed = as_folder(folder / "feed", texts)
    return import_feed(feed, date, stations=folder / "km.csv" if stations else None, **options)


def runs(result):
    """Each train as "alpha 06:00, bravo 06:10, delta", by its id."""
    return {
        train.id: ", ".join(
            [
                f"{train.from_} {format_clock(train.depart)}",
                *(f"{stop.at} {format_clock(stop.depart)}" for stop in train.stops),
                train.to,
            ]
        )
        for train in result.scenario.trains
    }
