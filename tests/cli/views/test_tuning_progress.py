"""What the dashboard shows of a tuning."""

import pytest
from rich.console import Console

from fsrun.cli.views.dashboard import render
from fsrun.cli.views.tuning_progress import TuningProgress
from fsrun.engine.tuning.history import History
from support.tunings import pretending, request_of, updates_of


@pytest.mark.parametrize(("width", "height"), [(80, 24), (60, 14)])
def test_it_fits_and_keeps_the_defaults_in_sight(width, height):
    question = request_of(vary=["d=2..40"]).question
    progress, screens = TuningProgress(History(question)), []
    run = pretending(lambda search, one, _: one.lower_bound + 500 - 9 * search.d)
    console = Console(width=width, color_system=None)
    for step, (_, update) in enumerate(updates_of(History(question), run, workers=4)):
        progress.apply(update)
        if step % 9 == 0 or update.is_last:
            with console.capture() as screen:
                console.print(render(progress, width, height))
            screens.append(screen.get())
    assert all(len(screen.splitlines()) <= height for screen in screens)
    assert all("the defaults" in screen for screen in screens[1:])
    assert "0/20 settings" in screens[0]
    assert any("testing the winner" in screen for screen in screens)
