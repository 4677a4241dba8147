"""Cores first, since they settle most queries at once; then other methods join in."""

from contextlib import closing

from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.search import Search

_SOLO_WORK = 100_000  # In microseconds. Less finds good models sooner, but slows quick proofs.


def interleave(search: Search, seeks_models: bool) -> None:
    """Raise the bound by cores and the relaxation; with `seeks_models`, improve the value too.

    The search must have a model.
    """
    with closing(CoreSearch(search)) as cores, closing(cores.steps()) as steps:
        solo = _SOLO_WORK + search.engine.backend.clauses // 2
        if not search.memory.relaxation_led:
            search.advance(steps, solo)
        if search.is_open:
            from incsat.optimisation.turns import Turns  # Quick runs spare its import.

            cores.may_harden = True
            Turns(search, cores, steps, solo, seeks_models).run()
