"""What operating a district costs, before funding."""

from collections.abc import Iterator

from district_model.components.price_part.schema import PricePart
from district_model.economics.annuity import Horizon
from district_model.economics.terms import CostKind, Term
from district_model.study.formulation import Formulation

EXCHANGE_WEIGHT = 100.0  # EUR/kWh: so far above any price that cost only breaks ties
CONNECTION_WEIGHT = 1e6  # EUR/a for each kW, likewise


def running_terms(study: Formulation) -> Iterator[Term]:
    for component in study.components.values():
        yield from component.running_terms(study)
    for part in study.rows_of(PricePart):
        yield from part.terms(study)
    if study.settings.objective == "grid_exchange":
        topology, level = study.topology, Horizon.of(study.settings).rising()
        for label in (*topology.imports, *topology.grid_exports):
            yield Term(label, CostKind.PENALTY, topology.main(study.components[label]), EXCHANGE_WEIGHT, level)
