"""Progress as plain lines, for logs and pipes."""

from fsrun.cli.views.progress import Progress
from fsrun.cli.views.terminal import note
from fsrun.cli.views.verdicts import for_problems
from fsrun.engine.messages import Update
from fsrun.results.rows import describe_failure

_SHORTEST_PAUSE, _LONGEST_PAUSE = 5.0, 300.0
_MOST_FAILURES = 100  # the status lines go on counting


class PlainLog:
    def __init__(self) -> None:
        self._phase: str | None = None
        self._next_status_at = 0.0
        self._improvements_shown = self._failures_shown = 0
        self._shown: Update | None = None

    def show(self, progress: Progress) -> None:
        for found in progress.improvements[self._improvements_shown :]:
            bound = f"BEST value in {found.table}" if found.is_record else "original bound"
            aim = for_problems([found.problem])
            result = f"{found.instance}: {found.value}{aim} by {found.variant}"
            note(f"{result} beats the {bound}, {found.beaten}")
        if progress.latest is not self._shown:
            room = max(_MOST_FAILURES - self._failures_shown, 0)
            for failure in progress.latest.failures[:room]:
                note(f"failed: {describe_failure(failure)}")
            for news in progress.latest.news:
                note(news)
        self._improvements_shown = len(progress.improvements)
        self._failures_shown, self._shown = progress.failed, progress.latest

        phase, elapsed = progress.start_up_phase, progress.elapsed
        if phase != self._phase or (not phase and elapsed >= self._next_status_at):
            note(f"{progress.latest.fraction_done:4.0%}  {progress.status()}")
            # A sweep of days should not fill its log.
            pause = min(max(elapsed / 10, _SHORTEST_PAUSE), _LONGEST_PAUSE)
            self._phase, self._next_status_at = phase, elapsed + pause
