"""`records.csv`: the results below the best published value."""

import csv
import io
from pathlib import Path

from fsrun.problem import catalogue
from fsrun.results.atomic import write_atomically
from fsrun.results.rows import Row


def add_record(path: Path, row: Row) -> None:
    """Append the row, unless a run that was cut short has done so already."""
    entry = catalogue.look_up(row["fingerprint"])
    assert entry, "only a catalogued instance has a published value"
    record = {
        "instance": entry.name,
        "cmax": str(row["cmax"]),
        "previous_best": str(row["ub_best"]),
        "previous_source": entry.ub_source,
        "variant": row["variant"],
        "seed": str(row["seed"]),
        "started_from": "",
        "found_at": row["finished_at"].isoformat(timespec="seconds"),
        "permutation": " ".join(str(job + 1) for job in row["permutation"]),
    }
    earlier = path.read_text("utf-8-sig").splitlines() if path.exists() else []
    identity = ("instance", "variant", "seed", "permutation")
    if any(all(old.get(key) == record[key] for key in identity) for old in csv.DictReader(earlier)):
        return
    text = io.StringIO()
    writer = csv.DictWriter(text, list(record), lineterminator="\n")
    if not earlier:
        writer.writeheader()
    text.writelines(f"{line}\n" for line in earlier)
    writer.writerow(record)
    write_atomically(path, text.getvalue().encode(), path.with_name(".draft"))
