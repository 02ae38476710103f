"""The commands, in the order of `fsrun --help`."""

from cyclopts import App, Parameter

from fsrun.cli.flags import (
    cluster,
    hunt,
    instances,
    prove,
    report,
    solve,
    sweep,
    tune,
    variants,
    verify,
)

app = App(
    name="fsrun",
    help="Benchmark runner and solver for the permutation flow shop.",
    default_parameter=Parameter(negative=(), show_default=False),
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)
app.command(sweep.sweep, sort_key=0)
app.command(solve.solve, sort_key=1)
app.command(tune.tune, sort_key=2)
app.command(hunt.hunt, sort_key=3)
app.command(prove.prove, sort_key=4)
app.command(verify.verify, sort_key=5)
app.command(report.report, sort_key=6)
app.command(variants.variants, sort_key=7)

_instances = App(name="instances", sort_key=8)
app.command(_instances)
_instances.default(instances.instances)
_instances.command(instances.show)
_instances.command(instances.fetch)
_instances.command(instances.generate)

_cluster = App(name="cluster", help="Run a node of a cluster, until Ctrl-C.", sort_key=9)
app.command(_cluster)
_cluster.command(cluster.start, sort_key=0)
_cluster.command(cluster.join, sort_key=1)
