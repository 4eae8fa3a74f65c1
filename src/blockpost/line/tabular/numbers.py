"""Numbers as spreadsheets save them."""

import re
import unicodedata

from blockpost.line.errors import BadInput
from blockpost.line.suggest import quote

_GAPS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,2})?")
_GROUPED = re.compile(r"[-+]?\d{1,3}(?P<group>[.,])\d{3}((?P=group)\d{3})*(?!(?P=group))[.,]\d+")
_WHOLE = re.compile(r"[1-9]\d{0,2}(?P<group>[ .,'’])\d{3}((?P=group)\d{3})*")


def plain_label(text: str) -> str:
    """A train number or a code without a spreadsheet's number format: "3 020" and "3020.0" are "3020"."""
    text = re.sub(r"^([\d .,'’]*\d)[.,]00?$", r"\1", text)
    return text.replace(whole["group"], "") if (whole := _WHOLE.fullmatch(text)) else text


def parse_number(text: str, unit: str = "") -> float:
    """A number with a decimal point or comma, and perhaps its `unit`. Raises `BadInput`.

    A lone comma or point is always the decimal mark: "14,072" is a kilometre point.
    """
    plain = unicodedata.normalize("NFKC", text).strip().lower().replace("−", "-")
    bare = _GAPS.sub("", plain.removesuffix(unit).strip())
    if grouped := _GROUPED.fullmatch(bare):
        bare = bare.replace(grouped["group"], "")
    if len(bare) > 40 or not _PLAIN.fullmatch(bare):
        raise BadInput(f"{quote(text)} is not a number. Write it like 90 or 14.072.")
    return float(bare.replace(",", "."))
