import pytest

from qcirtool.system.timetable import Allotment, Timetable, allotments_of, evened, joined


def turns(timetable, keys, count):
    """Who gets each of the first so many seconds."""
    used, order = {}, ""
    for _ in range(count):
        key = timetable.most_due_first(list(keys), used)[0]
        used[key] = used.get(key, 0) + 1
        order += key
    return order


def test_slots_come_in_their_order_and_then_the_shares_decide():
    timetable = Timetable(allotments_of([("a", 1), ("b", 2), ("a", 5), ("c", 1)]))
    order = turns(timetable, "cba", 49)
    assert order[:9] == "abbaaaaac"
    assert order[9:].count("a") > order[9:].count("b") > order[9:].count("c") > 0


def test_the_slots_of_a_task_that_has_ended_go_to_the_next():
    assert turns(Timetable(allotments_of([("a", 3), ("b", 2), ("c", 1)])), "bc", 3) == "bbc"


def test_a_task_that_works_for_two_has_the_slots_of_both():
    parts = allotments_of([("a", 1), ("b", 2), ("c", 1), ("a", 1)])
    timetable = Timetable({"b": parts["b"], "j": joined([parts["a"], parts["c"]])})
    assert turns(timetable, "bj", 5) == "jbbjj"


def test_only_the_first_favourite_takes_over():
    timetable = Timetable({**allotments_of([("a", 9), ("b", 1)]), "c": Allotment()})
    timetable.favour("b")
    timetable.favour("c")
    order = turns(timetable, "abc", 9)
    assert order[0] == "b" and order.count("b") > 4


@pytest.mark.parametrize("seconds", [1, 30, 120, 900, 100_000])
def test_shares_even_out(seconds):
    parts = evened({"leader": 1000, "second": 10, "last": 1e-6}, seconds)
    assert sum(parts.values()) == pytest.approx(1) and parts["leader"] > parts["second"] > parts["last"]
    assert parts["last"] * seconds >= (seconds - 60) / 3
