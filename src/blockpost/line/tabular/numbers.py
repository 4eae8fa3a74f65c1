"""Numbers as spreadsheets save them."""

import re

from blockpost.line.errors import BadInput
from blockpost.line.suggest import quote

_GAPS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,2})?")
_GROUPED = re.compile(r"[-+]?\d{1,3}(?P<group>[.,])\d{3}((?P=group)\d{3})*(?!(?P=group))[.,]\d+")


def parse_number(text: str, unit: str = "") -> float:
    """A number with a decimal point or comma, and perhaps its `unit`. Raises `BadInput`.

    A lone comma or point is always the decimal mark: "14,072" is a kilometre point.
    """
    bare = _GAPS.sub("", text.strip().lower().removesuffix(unit).strip().replace("−", "-"))
    if grouped := _GROUPED.fullmatch(bare):
        bare = bare.replace(grouped["group"], "")
    if len(bare) > 40 or not _PLAIN.fullmatch(bare):
        raise BadInput(f"{quote(text)} is not a number. Write it like 90 or 14.072.")
    return float(bare.replace(",", "."))
