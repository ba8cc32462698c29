"""How a file is read, for the terminal and as JSON."""

from datetime import datetime
from typing import Any

import numpy as np

from district_model.core.messages import tr, written
from district_model.inputs.series.table import Table


def inspection(table: Table) -> dict[str, Any]:
    timeline = table.timeline
    return {
        "steps": len(table.columns[0].values),
        "step_minutes": timeline and round(timeline.step_hours * 60, 6),
        "start": timeline.start.isoformat() if timeline and table.has_year else None,
        "reading": table.reading,
        "notes": [*table.notes, *(f"{column.name}: {note}" for column in table.columns for note in column.unit_notes)],
        "columns": {
            column.header: {
                "name": column.name,
                "unit": column.unit,
                "mean": column.mean,
                "min": None if column.mean is None else float(np.nanmin(column.values)),
                "max": None if column.mean is None else float(np.nanmax(column.values)),
                "missing": int(np.isnan(column.values).sum()),
                "faults": [str(fault) for fault in column.faults],
            }
            for column in table.columns
        },
    }


def as_text(found: dict[str, Any]) -> str:
    if found["start"]:
        span = tr(
            "{steps:,} steps of {minutes:g} min from {start:%Y-%m-%d %H:%M}, in standard time",
            steps=found["steps"],
            minutes=found["step_minutes"],
            start=datetime.fromisoformat(found["start"]),
        )
    elif found["step_minutes"]:
        span = tr(
            "{steps:,} steps of {minutes:g} min, without a year", steps=found["steps"], minutes=found["step_minutes"]
        )
    else:
        span = tr("{steps:,} steps", steps=found["steps"])
    lines = [span, tr("Read as: {reading}", reading="; ".join(found["reading"])), *found["notes"], ""]
    lines.append(
        "{:>12} {:>12} {:>12} {:>8}  {}".format(tr("least"), tr("mean"), tr("greatest"), tr("missing"), tr("column"))
    )
    for column in found["columns"].values():
        figures = " ".join(
            f"{'-':>12}" if column[key] is None else written(column[key], "12.6g") for key in ("min", "mean", "max")
        )
        lines.append(f"{figures} {column['missing']:8}  {column['name']} [{column['unit'] or tr('no unit')}]")
    return "\n".join(lines)
