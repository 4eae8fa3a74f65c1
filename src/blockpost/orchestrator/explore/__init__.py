"""Exhaustive checks of the apparatus.

Each system with interlocks has a module here, named as its package, that offers
`models(without: frozenset[str] = frozenset()) -> list[Model]`. `without` names locks to take out, by
article, to show what each one is for.
"""
