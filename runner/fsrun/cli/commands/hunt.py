"""`fsrun hunt`."""

from fsrun.cli.status import DONE
from fsrun.cli.views.hunt_progress import HuntProgress
from fsrun.cli.views.live import run_live
from fsrun.cli.views.terminal import note, say
from fsrun.cli.views.verdicts import for_problems
from fsrun.engine.hunt.resuming import resumed
from fsrun.notices import counted
from fsrun.request.hunt import Request


def run_hunt(request: Request) -> int:
    hunt, workers, out, cluster = request
    with resumed(hunt, out) as (campaign, store):
        progress, unsettled = HuntProgress(campaign, out), len(campaign.instances)
        if not unsettled:
            progress.print_summary()
            say("Nothing to hunt: the optimum of every instance is proven.")
            return DONE
        proven = len(campaign.targets) - unsettled
        aside = f", leaving out {proven:,} proven" if proven else ""
        aim = for_problems(instance.model.label for instance in campaign.instances)
        hunted = f"{counted(unsettled, 'instance')}{aim}"
        note(f"Hunting on {hunted} with {hunt.variant.name}{aside} → {out}")
        return run_live(campaign, workers, cluster, store, progress)
