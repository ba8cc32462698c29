"""Warnings where a row with a technology may not say what the planner means."""

from collections.abc import Iterator

from district_model.components.sized import Sized
from district_model.core.columns import columns_of
from district_model.core.issues import InputIssue
from district_model.core.messages import readable, tr
from district_model.study.study import Study

FAR = 1.5  # times beyond the catalogue's range, its uncertainty included
USUAL_UNCERTAINTY = 0.25  # where the source states none


def catalogue_warnings(study: Study) -> Iterator[InputIssue]:
    for row in study.sized_components.values():
        yield from _far_costs(row)
    for source in study.sources:
        if source.citation("emission_factor") and not source.has_cost and not source.states("price"):
            yield source.warning(
                "price", tr("the catalogue has no prices of energy, so this is free. Give its price, even if 0.")
            )


def _far_costs(row: Sized) -> Iterator[InputIssue]:
    columns = columns_of(type(row))
    for cited in (c for c in row.citations if not c.is_used and c.span and "EUR" in columns[c.column].unit):
        spread = cited.uncertainty or USUAL_UNCERTAINTY
        least, most = cited.span[0] * (1 - spread), cited.span[1] * (1 + spread)
        for name in (cited.column, f"{cited.column}_at_max"):
            value = getattr(row, name, None)
            if isinstance(value, float) and not least / FAR <= value <= most * FAR:
                text = tr(
                    "{name} is {value} {unit}, far from the catalogue's {least} to {most} for {technology}. Check it.",
                    name=name,
                    value=readable(value),
                    unit=columns[name].unit,
                    least=readable(least),
                    most=readable(most),
                    technology=cited.technology,
                )
                yield row.warning(name, text)
