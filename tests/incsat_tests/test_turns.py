"""The scheduler, on methods that only take time."""

from itertools import islice

from incsat import Deadline
from incsat.turns import Method, Stepper, favouring, finish, is_favoured, race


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


def test_the_others_wait_until_the_favoured_give_up():
    late, other = Method("late", working(7), delay=10**9), Method("other", working(1, "yes"))
    with favouring("late") as seen:
        steps = race([other, late], Deadline())
        assert len(list(islice(steps, 7))) == 7 and (late.spent, other.spent) == (70, 0)
        assert finish(steps) == "yes" and is_favoured("late") and not is_favoured("other")
    assert +seen.answered == {"other": 1} and seen.work == {"late": 70, "other": 10}
    assert not is_favoured("late")


def test_the_favoured_take_a_step_each_whatever_their_shares():
    slow, fast = Method("slow", working(999)), Method("fast", working(999), lambda: 4)
    with favouring("slow", "fast"):
        assert sum(islice(race([slow, fast], Deadline(), turn=500), 10)) == 100
    assert slow.spent == fast.spent


def test_a_stepper_goes_on_after_a_break_and_keeps_its_answer():
    stepper = Stepper(working(3, "yes"))
    assert next(iter(stepper)) == 10 and not stepper.has_ended
    assert (list(stepper), list(stepper), stepper.answer) == ([10, 10], [], "yes")
