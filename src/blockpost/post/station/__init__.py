"""What a post knows of its trains, and how it uses its tracks, whatever the block system."""

from blockpost.post.station.station import Station
from blockpost.post.station.tracks import Visit

__all__ = ["Station", "Visit"]
