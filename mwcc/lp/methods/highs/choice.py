"""Chooses between dual simplex and interior point, by their progress on the LP at hand.

Idea: dual simplex is hard to beat while the inverse of its basis is sparse, or if it needs about
one iteration a row. So it starts alone, and is looked at each time that its iterations have
doubled. Once they are both many and dense, interior point races it on a second thread.

Invariant: only counts decide, so the same algorithm gives the answer in every run.

Cost: with a free core, little more than dual simplex alone, and often far less.
"""

from collections.abc import Callable, Iterator
from functools import partial

from ....engine import Context, Limits, Solution
from ....engine.race import Overtaken, Race
from ....model import Status
from ...highs.model import Model, Outcome
from ...highs.presolve import WholeModel

FIRST_LOOK = 1000
"""Simplex iterations before the first look, or one a row if that is more. A look interrupts
simplex, which may then take a longer path."""
SAMPLED_ROWS = 24
"""Rows of the basis inverse by which its density is judged. Each costs about an iteration."""
HEAVY = 0.1
"""The race begins when the iterations a row, times that density, reach this. Less wastes the second
core on LPs that simplex wins; more delays interior point."""
LEAST_DENSITY = 0.005
"""A sparser inverse counts as this dense, so that simplex is raced in the end if it stalls."""


class Choice:
    """Solves the reduced LP of `whole`, by `backend` or else by the faster.
    `before_race` is called when the second core is needed."""

    def __init__(
        self,
        whole: WholeModel,
        backend: str | None,
        context: Context,
        before_race: Callable[[], None],
    ) -> None:
        self._whole, self._context, self._before_race = whole, context, before_race
        self._asked = backend
        self.simplex = self.winner = whole.reduced(context)
        self.backend = "ipm" if backend == "ipm" else "simplex"
        self.outcome = Outcome.OPTIMAL

    def stretches(self) -> Iterator[int]:
        """Solve, and set `winner`, `backend` and `outcome`. Yields the iterations of each stretch
        but the last, which `winner` counts."""
        if not self.simplex.columns:
            return
        if self._asked in ("simplex", "ipm"):
            self.outcome = self.winner.run("ipm" if self.backend == "ipm" else "dual")
            return
        simplex, done = self.simplex, 0
        self.outcome = simplex.run("dual", iterations=max(simplex.rows, FIRST_LOOK))
        while self.outcome is Outcome.UNFINISHED:
            done += simplex.iterations
            yield simplex.iterations
            density = max(simplex.inverse_density(SAMPLED_ROWS), LEAST_DENSITY)
            simplex.keep_only_basis()
            if done * density >= HEAVY * simplex.rows:
                self.outcome = self._race()
            else:
                self.outcome = simplex.run("dual", iterations=done)
        if self.outcome is Outcome.FAILED:
            self.winner, self.backend = self._whole.reduced(self._context), "ipm"
            self.outcome = self.winner.run("ipm")

    def _race(self) -> Outcome:
        """Simplex goes on while interior point starts. The statistics count only the winner."""
        context, race = self._context, Race(self._context.limits)
        context.cleanup.callback(race.close)
        own = Context(race.rival_limits, context.tolerances)
        simplex = _Lane(self.simplex, "dual", race.leader_limits)
        ipm = _Lane(self._whole.reduced(own), "ipm", race.rival_limits)
        counted = context.statistics["inner_iterations"]
        self._before_race()
        race.start(ipm.run)
        try:
            race.advance(simplex.run)
        except Overtaken:
            return Outcome.FAILED
        if not race.rival_won:
            return simplex.outcome
        self.winner, self.backend = ipm.model, "ipm"
        context.statistics["inner_iterations"] = counted + ipm.model.iterations
        return ipm.outcome


class _Lane:
    """One algorithm's part in the race. Its work is counted in `limits`."""

    def __init__(self, model: Model, algorithm: str, limits: Limits) -> None:
        self.model, self._algorithm = model, algorithm
        self.outcome = Outcome.FAILED
        model.report_work(partial(_is_still_in_the_race, limits))

    def run(self) -> Solution:
        """Tells the race that it has finished, or drops out. `outcome` says what it has found."""
        self.outcome = self.model.run(self._algorithm)
        if self.outcome in (Outcome.UNFINISHED, Outcome.FAILED):
            raise Overtaken
        return Solution(Status.OPTIMAL)


def _is_still_in_the_race(limits: Limits, work: int) -> bool:
    """An exception must not pass through HiGHS."""
    try:
        limits.count(work)
    except Overtaken:
        return False
    return True
