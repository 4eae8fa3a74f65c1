"""What Belgian telephone block adds to a scenario."""

MOVES = {
    "announce": "make announcement `code` by telephone, for `train`; A may ask for a `track`",
    "answer": "give answer `code` to what the neighbour has said; X may offer another `track`",
    "ask": "ask question `code` by telephone",
    "say": "say `text` on the telephone",
    "open-signal": "open the block signal toward the neighbour",
    "close-signal": "put the block signal back to stop",
    "sign": "sign the carnets as `text`; `code` is on, off or visit",
    "cancel-lines": "cancel the next `number` lines of the carnets, signed `text`",
}

ARTICLES = {
    "1920 I": "a train is out only when its last vehicle is",
    "1920 II": "the answer Y, the cancellation E, and a wrong train number",
    "1920 V": "a dead telephone, and cancelled lines",
    "1920 VI": "the enquiry when D is late",
    "1920 VII": "a request for a numbered track",
    "1920 VIII": "a request refused on a single line",
}
