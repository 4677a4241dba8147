"""Which method opens a search alone, when one objective is asked about again and again."""

from typing import Literal, Self

from attrs import define

Leader = Literal["cores", "relaxation"]

_FIRST_TRY = 50_000  # The work that a relaxation is taken to need, until it has been tried,
_FIRST_TRY_PER_CONSTRAINT = 20  # and so much more for each constraint.
_RETRY = 10  # So many times the work of a retry is done by the leader between two of them.


@define
class Lead:
    """The method whose last search was cheaper leads.

    The other's price falls as the leader works, so that it is tried again now and then.
    """

    prices: dict[Leader, float]

    @classmethod
    def at_first(cls, constraints: int) -> Self:
        return cls({"cores": 0, "relaxation": _FIRST_TRY + _FIRST_TRY_PER_CONSTRAINT * constraints})

    @property
    def leader(self) -> Leader:
        return min(self.prices, key=self.prices.__getitem__)

    def note_solo(self, leader: Leader, work: int) -> None:
        """The leader has ended a search alone."""
        self.prices = {method: price - work / _RETRY for method, price in self.prices.items()}
        self.prices[leader] = work

    def note_race(self, winner: Leader, work: int) -> None:
        """All methods took turns, and the winner had the better bound."""
        self.prices = dict.fromkeys(self.prices, work)
        self.prices[winner] = 0
