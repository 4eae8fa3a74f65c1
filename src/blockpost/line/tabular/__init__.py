"""Text and tables as people save them. `docs/timetables.md` lists the forms that are read."""

from blockpost.line.tabular.table import Columns, Row, Table, find_table, read_table

__all__ = ["CARNET_COLUMNS", "Columns", "Row", "Table", "find_table", "read_table"]

CARNET_COLUMNS: Columns = {
    "order": ("order no", "order number", "ordre", "numéro d'ordre", "n° d'ordre", "no d'ordre"),
    "announcement_no": (
        "announcement number",
        "numéro de l'annonce",
        "n° de l'annonce",
        "no de l'annonce",
        "n° annonce",
    ),
    "announcement": ("annonce",),
    "train": ("train number", "indication du train", "numéro du train", "n° du train"),
    "answer": ("réponse",),
    "answer_no": (
        "answer number",
        "numéro de la réponse",
        "n° de la réponse",
        "no de la réponse",
        "n° réponse",
    ),
    "time": ("heure",),
}
"""A carnet's columns, with the headings printed in 1920."""
