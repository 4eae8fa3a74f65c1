"""What a signaller knows before his shift: his post, its neighbours and his timetable."""

from typing import Any

from blockpost.line.layout import Layout


def describe(layout: Layout, post_id: str) -> dict[str, Any]:
    place = layout.places[post_id]
    calls = (layout.calls(train).get(post_id) for train in layout.trains)
    return {
        "id": post_id,
        "km": place.spec.km,
        "box": place.spec.box is not None,
        "shared": place.shared,
        "names": {each.id: each.name for each in layout.places.values()},
        "neighbours": [_neighbour(layout, post_id, neighbour) for neighbour in place.neighbours],
        "timetable": [
            {
                "train": call.train.id,
                "from": call.from_,
                "toward": call.toward,
                "booked": call.booked,
                "stops": call.stop is not None,
            }
            for call in sorted(filter(None, calls), key=lambda call: call.booked)
        ],
    }


def _neighbour(layout: Layout, post_id: str, neighbour: str) -> dict[str, Any]:
    link, place = layout.links[post_id, neighbour], layout.places[post_id]
    left = (layout.places[neighbour].spec.km, neighbour) < (place.spec.km, post_id)
    onward = ("", *(each for each in place.neighbours if each != neighbour)) if place.tracks else ()
    return {
        "id": neighbour,
        # A post with two neighbours has one on each hand, even where the kilometres turn back.
        "left": neighbour == place.neighbours[0] if len(place.neighbours) == 2 else left,
        "system": link.system.name,
        "package": link.system.package,
        "single": link.system.single,
        "variant": link.variant,
        "tunnel": link.spec.tunnel,
        "short": link.spec.short,
        "tracks": sorted({track for on in onward for track in place.tracks_for(neighbour, on)}),
    }
