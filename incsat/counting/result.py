"""What a count returns."""

from attrs import frozen

from incsat.words import brief


@frozen(repr=False)
class Count:
    """`total` models in `distinct` orbits: exact if `complete`, else those found so far.

    `verified` is false if both rest on a symmetry that was not proved to keep the problem.
    Truthy when there is a model.
    """

    total: int
    distinct: int
    complete: bool
    verified: bool = True

    def __bool__(self) -> bool:
        return self.total > 0

    def __repr__(self) -> str:
        numbers = f"total={brief(self.total)}, distinct={brief(self.distinct)}"
        return f"Count({numbers}, complete={self.complete}, verified={self.verified})"
