"""From the input to the trail's result, and from that to the file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qcirtool.checking.plays import beating_play
from qcirtool.checking.prenexing import Unproved
from qcirtool.checking.prenexing.carrying import AS_FOUND, BINARY, UNDECLARED, carry, levels_in, read_nodes
from qcirtool.checking.prenexing.clauses import Clauses
from qcirtool.checking.prenexing.hints import Slot, places_in
from qcirtool.checking.prenexing.lifting import lifted
from qcirtool.checking.prenexing.renaming import renamed
from qcirtool.checking.prenexing.selecting import selected
from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.derivation import SELECTED, Copies, Spelling, Step, Trail
from qcirtool.circuit.literals import Literal, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted

_CHECKED = ("rectify", "prenex")


def unchecked_steps(trail: Trail) -> list[str]:
    return list(dict.fromkeys(step.name for step in trail.steps if step.name not in _CHECKED))


def prove(source: Qbf, trail: Trail, written: Qbf) -> None:
    """That the two are equivalent, with the free variables spelled as the trail says. Raises Unproved."""
    _prove_result(source, trail.steps, trail.result)
    _require_distinct_names(source, trail.result, trail.spelling)
    _prove_file(trail.result, trail.spelling, written)


def _hints_in(step: Step) -> Copies:
    return next((change for change in step.changes if isinstance(change, Copies)), Copies(()))


def _prove_result(formula: Qbf, steps: Sequence[Step], result: Qbf) -> None:
    places = places_in(result)
    # The methods see no free variable, so to them a new variable is either in the prefix or gone.
    bound = {name: place for name, place in places.items() if place.level >= 0}
    hints = Copies(())
    for step in steps:
        if step.name == "rectify":
            formula = renamed(formula, _hints_in(step).copies)
        else:
            hints = _hints_in(step)
    if not result.is_prenex:
        raise Unproved("the result is not prenex")
    is_read = read_nodes(result)
    read = {variable: result.circuit.name_of(variable) for variable in result.circuit.variables() if is_read[variable]}
    names = set(read.values())
    own_places = places_in(formula)
    for name in sorted(names - own_places.keys() - bound.keys()):
        raise Unproved(f"no quantifier binds the new variable {quoted(name)}")
    if formula.is_prenex:
        builder = Builder(formula)
        matrix = formula.output
    elif hints.copies and hints.copies[0].fate == SELECTED:
        builder, matrix = selected(formula, hints.copies, bound)
    else:
        builder, matrix = lifted(formula, hints, bound)
    images = IntList(len(result.circuit), ABSENT)
    for variable, name in read.items():
        images.items[variable] = builder.variable(name)
    if carry(result, builder, images) != matrix:
        raise Unproved("the steps lead to another matrix than the trail has")
    _require_order({name: place for name, place in own_places.items() if name in names}, places)


def _require_order(before: Mapping[str, Slot], after: Mapping[str, Slot]) -> None:
    """Each variable keeps its quantifier, and none overtakes one of another block."""
    reached, latest, level = -1, -1, -1  # the last new level of the earlier blocks, and of all so far
    for name, place in sorted(before.items(), key=lambda pair: pair[1].level):
        reached = latest if place.level > level else reached
        level = place.level
        new = after.get(name)
        if new is None or new.universal != place.universal or (new.level < 0) != (place.level < 0):
            raise Unproved(f"{quoted(name)} has lost its quantifier, or has got another")
        if new.level < reached:
            raise Unproved(f"{quoted(name)} comes before a variable that it must follow")
        latest = max(latest, new.level)


def _require_distinct_names(source: Qbf, result: Qbf, spelling: Spelling) -> None:
    """A free variable may get a new name, but not that of another, even if nothing reads the other."""
    is_read = read_nodes(result)
    names = [spelling.names.get(variable, "") for variable in result.outer_variables if is_read[variable]]
    if len(set(names)) < len(names):
        raise Unproved("two variables have one name")
    free = {*source.names_of(source.free), *result.names_of(result.free)}
    for variable in filter(is_read.__getitem__, result.free):
        name = spelling.names.get(variable, "")
        if name != result.circuit.name_of(variable) and name in free:
            raise Unproved(f"two free variables have the name {quoted(name)}")


def _prove_file(result: Qbf, spelling: Spelling, written: Qbf) -> None:
    if not written.is_prenex:
        raise Unproved("the file is not prenex")
    is_read = read_nodes(result)
    own_places = places_in(result)
    names = {v: spelling.names.get(v, "") for v in result.outer_variables if is_read[v]}
    builder = Builder(written)
    images = IntList(len(result.circuit), ABSENT)
    places = dict[str, Slot]()
    levels = levels_in(written)
    for variable, name in names.items():
        images.items[variable] = builder.variable(name)
        if (node := node_of(images[variable])) < len(levels) and levels[node] != UNDECLARED:
            places[name] = Slot(levels[node], levels[node] >= 0 and written.prefix[levels[node]].universal)
    _require_order({name: own_places[result.circuit.name_of(v)] for v, name in names.items()}, places)
    if spelling.format == "qdimacs":
        is_same = Clauses(result, written, builder, images).are_written(levels, spelling.first_gate)
    else:
        matrix = carry(result, builder, images, BINARY if spelling.format in ("aag", "aig") else AS_FOUND)
        is_same = matrix == written.output or _is_valid(builder, builder.iff(matrix, written.output), written)
    if not is_same:
        raise Unproved("the file has another matrix than the steps lead to")


def _is_valid(builder: Builder, claim: Literal, written: Qbf) -> bool:
    """For a format that regroups the gates."""
    return beating_play(builder.finish(claim, [(True, written.outer_variables)], ()).negated()) is None
