"""One piece of evidence."""

from collections.abc import Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

Answer = TypeVar("Answer", covariant=True)


class Claim(NamedTuple, Generic[Answer]):
    answers: tuple[Answer, ...]
    """Those that it allows, the likeliest first."""
    because: str
    remedies: tuple[str, ...] = ()
    """Options that would settle it, besides those that give an answer."""


Claims = Iterator[Claim[object]]


def agreed(claims: Sequence[Claim[Answer]]) -> list[Answer]:
    return [x for claim in claims[:1] for x in claim.answers if all(x in c.answers for c in claims)]
