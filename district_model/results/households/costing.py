"""The full cost of heating one building in one way. It takes no study and no result."""

from dataclasses import dataclass, field
from typing import NamedTuple

from district_model.core.settings import Settings
from district_model.economics.annuity import Horizon, PaymentSchedule
from district_model.economics.prices import co2_price_by_year, yearly_rise
from district_model.funding.beg_terms import GrantTerms
from district_model.inputs.house_heating import HouseHeating
from district_model.profiles.household import House
from district_model.results.tariff import Tariff


class Parts(NamedTuple):
    """EUR/a with VAT."""

    capital: float
    grant: float  # negative
    upkeep: float
    energy: float  # with standing charges
    co2: float

    @property
    def total(self) -> float:
        return float(sum(self))


@dataclass(frozen=True)
class HouseholdCost:
    """With VAT. The first year bears the same annuity of capital and grant as all others."""

    levelised: Parts
    first_year: Parts
    heat: float  # kWh/a
    investment: float  # EUR at the start, before the grant
    grant: float  # EUR
    grant_terms: GrantTerms
    is_network: bool
    figures: dict[str, float] = field(default_factory=dict)  # of its plant at its size, without VAT

    @property
    def total_cost(self) -> float:
        return self.levelised.total

    @property
    def lcoe(self) -> float:
        """EUR/kWh."""
        return self.levelised.total / self.heat

    @property
    def first_year_lcoe(self) -> float:
        return self.first_year.total / self.heat


def own_heating_cost(heating: HouseHeating, house: House, settings: Settings) -> HouseholdCost:
    """Of a building that needs heat, with a row that is no substation."""
    assert heating.price is not None, "a substation takes network_cost"
    prices = Horizon.of(settings).rising(yearly_rise(settings, heating.carrier, heating.escalation))
    return _cost(heating, house, settings, _Supply(heating.price, heating.standing_charge, prices, prices))


def network_cost(substation: HouseHeating | None, house: House, settings: Settings, tariff: Tariff) -> HouseholdCost:
    horizon = Horizon.of(settings)
    growth = horizon.growth(settings.heat_escalation)
    base, capacity = tariff.charges or (tariff.base_price * growth, tariff.capacity_price * growth)
    prices = horizon.yearly(growth if tariff.energy_index is None else tariff.energy_index)
    charges = horizon.yearly(base + capacity * house.heat_load)  # in EUR, since a path may begin at zero
    supply = _Supply(tariff.energy_price, 1.0, prices, charges, tariff.connection_fee)
    return _cost(substation, house, settings, supply)


class _Supply(NamedTuple):
    """Without VAT."""

    price: float  # EUR/kWh
    standing_charge: float  # EUR/a
    prices: PaymentSchedule
    charges: PaymentSchedule
    fee: float = 0.0  # EUR, paid once and not funded


def _cost(heating: HouseHeating | None, house: House, settings: Settings, supply: _Supply) -> HouseholdCost:
    horizon, gross = Horizon.of(settings), 1 + settings.vat_rate
    once = horizon.annuity
    figures, terms, bought = {}, GrantTerms(), house.heat
    investment = capital = upkeep = operation = co2 = 0.0
    if heating:
        figures, terms = heating.plant_figures(house.heat_load, settings), heating.grant_terms(house, settings)
        plant = figures["capex"] * house.heat_load + figures["fixed_capex"]
        investment = gross * (plant + heating.extra_investment)
        capital = investment * horizon.purchases(figures["lifetime"], settings.capital_escalation).level
        upkeep = figures["upkeep"] * house.heat_load + figures["maintenance"] * plant
        operation = figures["variable_cost"] * house.heat
        bought = house.heat / figures["efficiency"]
        co2 = bought * heating.priced_co2
    # A household cannot deduct VAT, so the grant and its ceiling go by the gross cost.
    grant, fee = terms.on(investment), gross * supply.fee
    schedules = (
        horizon.rising(settings.maintenance_escalation),
        horizon.rising(settings.operation_escalation),
        supply.prices,
        supply.charges,
        horizon.yearly(co2_price_by_year(settings) / 1000),
    )

    def parts(on_upkeep: float, on_operation: float, on_price: float, on_charge: float, on_co2: float) -> Parts:
        return Parts(
            capital + fee * once,
            0.0 - grant * once,
            gross * (upkeep * on_upkeep + operation * on_operation),
            gross * (bought * supply.price * on_price + supply.standing_charge * on_charge),
            gross * co2 * on_co2,
        )

    levelised = parts(*(schedule.level for schedule in schedules))
    first_year = parts(*(float(schedule.payments[1]) for schedule in schedules))
    is_network = heating is None or heating.is_network
    return HouseholdCost(levelised, first_year, house.heat, investment + fee, grant, terms, is_network, figures)
