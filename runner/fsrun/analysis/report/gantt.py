"""A schedule as a Gantt chart: the machines' work, and below it the jobs against their dates."""

from collections.abc import Sequence
from itertools import product

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from fsrun.analysis.report.figure import Chart, short, styled
from fsrun.analysis.report.gantt_jobs import draw_jobs, height_for_jobs
from fsrun.analysis.report.gantt_machines import draw_machines, name_bars
from fsrun.analysis.report.gantt_plan import Plan, plan_of
from fsrun.analysis.report.gantt_time import label_time
from fsrun.analysis.tables import Cell, Column, Table
from fsrun.notices import counted
from fsrun.problem import checker
from fsrun.problem.instance import Instance, job_label, machine_label, value_decimals
from fsrun.problem.model import Shop
from fsrun.problem.units import as_number, as_text

_WIDTH = 9.0
_MARGINS, _MACHINE_HEIGHT, _TALLEST = 1.3, 0.32, 11  # inches
# Of more operations, the numbers have only the critical path or the last machine.
_MOST_LISTED = 200_000
_CRITICAL_CAPTION = (
    "Any delay on the critical path delays the end. "
    "A block is two or more of its jobs in a row on one machine."
)
_JOBS_CAPTION = "The lower part shows each job from its start to its end, against its dates."


@styled()
def gantt_chart(instance: Instance, permutation: Sequence[int], by: str) -> Chart:
    plan = plan_of(instance, permutation)
    heights = [min(_MACHINE_HEIGHT * instance.m, _TALLEST - _MARGINS)]
    if plan.has_dates:
        heights.append(height_for_jobs(instance.n))
    figure = Figure((_WIDTH, _MARGINS + sum(heights)), layout="constrained")
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    panels[0].set_xlim(0, plan.horizon)
    panels[0].set_title(_title(plan, by), loc="left", size=10, wrap=True)
    keys = draw_machines(panels[0], plan)
    if plan.has_dates:
        keys += draw_jobs(panels[1], plan)
    label_time(panels[-1], plan)
    figure.align_ylabels()
    ConstrainedLayoutEngine().execute(figure)  # long names beside the axes make them narrower
    name_bars(panels[0], plan, _WIDTH * panels[0].get_position().width)
    if keys:
        figure.legend(handles=keys, loc="outside lower right", ncols=len(keys), fontsize=8)
    captions = [_CRITICAL_CAPTION] * bool(plan.critical_path) + [_JOBS_CAPTION] * plan.has_dates
    title = f"The best schedule of {instance.name}"
    return Chart(figure, Table("gantt", title, _numbers(plan), " ".join(captions)))


def _title(plan: Plan, by: str) -> str:
    instance, model = plan.instance, plan.instance.model
    cmax, value = checker.score(instance, plan.permutation)
    unit = f" {instance.unit}" if instance.unit and model.plan_start else ""  # else on the axis
    figures = [f"Cmax {as_text(cmax, instance.decimals)}{unit}"]
    if model.objective.is_sum:
        total = as_text(value, value_decimals(instance))
        figures.insert(0, f"{model.objective.noun} {total}{unit}")
    if model.due is not None:
        figures.append(f"{plan.is_late.sum():,} of {counted(instance.n, 'job')} late")
    shop = "" if model.shop is Shop.PLAIN else f", {model.shop}"
    return f"{short(instance.name)}{shop}: {', '.join(figures)}, by {short(by)}"


def _numbers(plan: Plan) -> list[Column]:
    instance, table, model = plan.instance, plan.timetable, plan.instance.model
    if table.ends.size <= _MOST_LISTED:
        steps = list(product(range(instance.n), range(instance.m)))
    else:
        steps = plan.critical_path or [(position, instance.m - 1) for position in range(instance.n)]
    times = {"start": table.starts, "end": table.ends}
    if model.setups:
        times["setup"] = table.setups
    if model.shop is Shop.BLOCKING:
        times["blocked"] = table.leaves - table.ends
    columns = [
        Column("job", [job_label(instance, plan.permutation[position]) for position, _ in steps]),
        Column("machine", [machine_label(instance, machine) for _, machine in steps]),
    ]
    for title, each in times.items():
        cells: list[Cell] = [as_number(int(each[step]), instance.decimals) for step in steps]
        columns.append(Column(title, cells, instance.decimals))
    if critical := set(plan.critical_path):
        columns.append(Column("critical", ["yes" if step in critical else "no" for step in steps]))
    if model.due is not None:
        columns.append(Column("late", ["yes" if plan.is_late[at] else "no" for at, _ in steps]))
    return columns
