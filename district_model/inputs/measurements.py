"""A file of measurements in a house -> what its parameters are fitted to."""

import numpy as np

from district_model.core.language import LANGUAGES, cached_by_language
from district_model.core.messages import tr
from district_model.core.names import word
from district_model.inputs.bounds import refusal
from district_model.inputs.series.align import aligned
from district_model.inputs.series.table import Table
from district_model.inputs.workbook.measures import conversion
from district_model.simulation.houses.measurements import Measurements

COLUMN_UNITS = {"indoor": "°C", "outdoor": "°C", "sun": "W/m²", "gains": "kW", "heating": "kW"}


@cached_by_language(maxsize=32)  # scenarios get the same object, and so share its fit
def measurements_in(table: Table, max_gap_hours: float) -> tuple[Measurements, list[str]]:
    """With what was changed in the file. Only gains may be missing from it. Raises ValueError if no fit is possible."""
    if table.timeline is None:
        raise refusal(table.name, tr("it has no stamps. Add a column of date and time."))
    found, notes = dict.fromkeys(COLUMN_UNITS, np.zeros(table.timeline.steps)), list[str]()
    for name, unit in COLUMN_UNITS.items():
        title = next(filter(table.has, (word(name, spoken=spoken) for spoken in LANGUAGES.values())), None)
        if name == "gains" and title is None:
            continue
        title = title or word(name)
        column = aligned(table, table.column(title), table.timeline, max_gap_hours)
        if column.unit is not None and conversion(column.unit, unit) != 1:
            text = tr(
                "{name} is in {stated}, but must be in {unit}. Correct its header.",
                name=title,
                stated=column.unit,
                unit=unit,
            )
            raise refusal(table.name, text)
        found[name] = column.values
        notes += [f"{title}: {note}" for note in column.notes]
    sun_kw = found["sun"] / 1000
    inputs = np.column_stack([found["outdoor"], sun_kw, found["gains"], found["heating"]])
    measurements = Measurements(found["indoor"], inputs, table.timeline.step_hours)
    measurements.check()
    return measurements, notes
