"""The scheduler, on methods that only take time."""

from itertools import islice

from incsat import Deadline
from incsat.turns import Method, finish, race


def working(steps, answer=None):
    for _ in range(steps):
        yield 10
    return answer


def test_work_follows_the_shares():
    slow, fast = Method("slow", working(999)), Method("fast", working(999), lambda: 4)
    assert sum(islice(race([slow, fast], Deadline()), 100)) == 1000
    assert (slow.spent, fast.spent) == (200, 800)


def test_the_first_answer_wins_and_the_others_are_closed():
    quitter, winner, loser = (Method("", working(*how)) for how in ((1,), (5, "yes"), (9, "no")))
    assert finish(race([quitter, loser, winner], Deadline())) == "yes"
    assert list(loser.steps) == []


def test_a_share_that_rises_counts_at_once_but_earns_no_arrears():
    share = 0.001
    late, other = Method("late", working(999), lambda: share), Method("other", working(999))
    steps = race([late, other], Deadline())
    assert len(list(islice(steps, 50))) == 50 and late.spent == 10
    share = 1
    assert len(list(islice(steps, 20))) == 20 and 100 <= late.spent <= 120
