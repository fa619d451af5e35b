"""Expressions as text, each with the conditions under which it can be read."""

from typing import NamedTuple


class Phrase(NamedTuple):
    """An expression, and what must hold for it to be readable."""
    text: str
    guards: tuple = ()

    def old(self):
        return Phrase(rf"\old({self.text})", tuple(rf"\old({guard})" for guard in self.guards))


def join(template, *phrases):
    guards = dict.fromkeys(guard for phrase in phrases for guard in phrase.guards)
    return Phrase(template.format(*(phrase.text for phrase in phrases)), tuple(guards))


def two(make):
    """Two phrases that differ, if a few tries find them."""
    first = make()
    return first, next((other for other in (make() for _ in range(8)) if other != first), first)
