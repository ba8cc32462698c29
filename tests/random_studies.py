"""Districts with every kind of unit, drawn from a seed. Each has a design."""

import numpy as np

from tests.studies import chp, limit, plant, source


def district(seed, steps=24, scale=1.0):
    random = np.random.default_rng(seed)

    def between(low, high):
        return float(random.uniform(low, high))

    def series(low, high):
        return random.uniform(low, high, steps).tolist()

    pump = {"quality_grade": between(0.4, 0.6), "source_temperature": "air", "sink_temperature": 70}
    tank = {"loss_rate": between(0, 0.02), "charge_efficiency": between(0.9, 1), "c_rate": between(0.2, 2)}
    aid = {"feed_in_premium": between(0, 0.08), "self_use_premium": between(0, 0.04), "self_use_levy": between(0, 0.03)}
    return {
        "load": series(20 * scale, 500 * scale),
        "minutes": int(random.choice([15, 60, 180])),
        "series": {
            "air": series(-10, 20),
            "sun": np.maximum(series(-1, 1), 0).tolist(),
            "tariff": series(0.1, 0.35),
            "market": series(-0.02, 0.09),
        },
        "settings": {"co2_price": between(0, 150), "interest_rate": between(0, 0.08)},
        "buses": {"river": "ambient"},
        "sources": [
            source("gas supply", "gas", between(0.03, 0.09), emission_factor=0.24),
            source("local wood", "wood", between(0.01, 0.04), annual_limit=between(0, 1e6) * scale),
            source("market wood", "wood", between(0.06, 0.12), emission_factor=0.02),
            source("grid", "power", "tariff", emission_factor=between(0.1, 0.4)),
            source("pv", "power", profile="sun", annual_cost=between(50, 400), capacity_max=200 * scale),
            source("river heat", "river", capacity=between(0, 100) * scale),
        ],
        "exports": [{"label": "feed-in", "bus": "power", "revenue": "market"}, {"label": "cooler", "bus": "heat"}],
        "transformers": [
            plant(
                "gas boiler", "boiler", "gas", between(0.85, 1), annual_cost=between(5, 20), heat_class="conventional"
            ),
            plant("wood boiler", "boiler", "wood", 0.85, capex=between(400, 1200), lifetime=15, heat_class="biomass"),
            plant("air pump", "heat_pump", "power", None, annual_cost=between(30, 120), heat_class="renewable", **pump),
            plant(
                "river pump", "heat_pump", "power", 4, heat_source="river", capacity=50 * scale, heat_class="renewable"
            ),
            chp(annual_cost=between(60, 200), capacity_max=150 * scale, heat_class="conventional"),
        ],
        "storages": [{"label": "tank", "bus": "heat", "annual_cost": between(0.5, 20), **tank}],
        "costs": [{"label": "network", "annual_cost": 20_000 * scale}],
        "funding": [
            {"label": "aid", "scheme": "premium", "unit": "chp", "export": "feed-in", "full_load_hours": 3000, **aid},
            {"label": "grant", "scheme": "grant", "unit": "air pump, network", "rate": between(0, 0.5)},
        ],
        "limits": [
            limit("renewable_share_biomass_capped", between(0, 0.8), label="share"),
            limit("heat_share_max", between(0.05, 0.6), units="gas boiler", label="boiler share"),
            limit("co2", between(250, 600) * scale, label="cap"),
        ],
    }


def real_district(seed, days=10):
    """An odd seed adds the limits of real plants, a catalogued one, a reserve and a saving measure."""
    tables = _as_sold(seed, days)
    return _as_they_behave(tables, np.random.default_rng([seed, 1]), days) if seed % 2 else tables


def district_over_the_years(seed, days=1):
    """A real district that grows and ages from 2025 on, with a bill in parts, a heat price and a loan."""
    tables, random = real_district(seed, days), np.random.default_rng([seed, 2])

    def maybe(**cells):
        return cells if random.random() < 0.5 else {}

    rows = {row["label"]: row for sheet in ("sources", "transformers", "demands") for row in tables[sheet]}
    tables["settings"] |= {"periods": "2025; 2029; 2036", "tax_rate": 0.3, "gap": 0.05} | maybe(capital_escalation=0.02)
    rows["town"] |= {"connection_rate": "2028: 0.5; 2029: 0.8; 2035: 0.8; 2036: 1", "customers": 40}
    rows["town"] |= maybe(price=round(random.uniform(0.05, 0.2), 3), connection_fee=20_000)
    rows["gas supply"] |= maybe(price="2025: 0.06; 2040: 0.14") | maybe(priced_emission_factor=0.2)
    rows["pump power"] |= maybe(emission_factor="2025: 0.4; 2040: 0.05", co2_priced="no")
    rows["chp"] |= maybe(remaining_life=11)
    rows["pump"] |= maybe(capex="2025: 900; 2036: 500")
    rows["sun"] |= maybe(first_year=2029)
    for share in (row for row in tables["limits"] if row["label"] == "share"):
        share |= maybe(value=f"2025: 0.3; 2036: {share['value']}")
    fee = {"label": "fee", "source": "pump power", "type": "grid_fee", "price": 0.05, "peak_price": 20}
    tables["price_parts"] = [
        fee | maybe(price_from_2500h=0.01, peak_price_from_2500h=120),
        {"label": "levy", "source": "pump power", "type": "kwkg_levy"} | maybe(relieved="pump"),
    ]
    tables["costs"] = [{"label": "stations", "capex": 90_000, "lifetime": 15} | maybe(grows_with="town")]
    tables["financing"] = [{"label": "bank", "type": "loan", "share": 0.7, "rate": 0.04, "term": 12}]
    return tables


def _as_they_behave(tables, random, days):
    """Each of these comes with a chance of one in two."""

    def maybe(**cells):
        return cells if random.random() < 0.5 else {}

    def day(low, high):
        return np.tile(np.repeat(random.uniform(low, high, 8).round(1), 3), days).tolist()

    tables["series"] |= {"air": day(-12, 15), "supply": day(60, 85)}
    plants = {row["label"]: row for row in tables["transformers"]}
    cold = {"source_temperature": "air", "rated_source_temperature": 7, "min_source_temperature": -10}
    plants["pump"] |= maybe(**cold, defrost_loss=0.1) | maybe(upkeep=9)
    plants["pump"] |= maybe(sink_temperature="supply", max_sink_temperature=72, return_temperature=45)
    plants["wood boiler"] |= (
        maybe(availability=0.9) | maybe(ramp_rate=0.3) | maybe(part_load_curve="0.2: 0.8; 0.7: 0.98; 1: 1")
    )
    if "back" not in plants:
        plants["out"] |= maybe(two_way="yes", annual_cost=3)
    for tank in tables["storages"]:
        tank |= maybe(min_level=0.1)
    spare = {"label": "spare", "technology": "house_gas_boiler", "input": "gas", "output": "heat", "max_units": 3}
    if maybe(catalogue=True):
        tables["transformers"].append(spare)
        tables["limits"].append(limit("n_minus_1", 0.7, label="reserve", units="spare, pump, chp"))
    if maybe(measure=True):
        tables["measures"] = [
            {"label": "roofs", "demand": "town", "saving": 0.2, "annual_cost": random.uniform(3e3, 15e3)}
        ]
    return tables


def _as_sold(seed, days):
    """One day repeated, with plants as they are sold, prices below zero, a second network and funding by the law.

    Each seed draws its own mix of these. Dear biomass of any size on each network gives it a design.
    """
    random = np.random.default_rng(seed)

    def between(low, high):
        return round(float(random.uniform(low, high)), 4)

    def day(low, high):
        return np.tile(np.repeat(random.uniform(low, high, 8).round(3), 3), days).tolist()

    def maybe(chance, **cells):
        return cells if random.random() < chance else {}

    def rows(chance, *own):
        return list(own) if random.random() < chance else []

    wood = plant("wood boiler", "boiler", "wood", 0.85, heat_class="biomass", annual_cost=between(20, 90))
    wood |= {"capacity_max": 300, "min_load": between(0.2, 0.6)} | maybe(0.3, min_up_hours=3, start_cost=0.01)
    wood |= maybe(0.3, capacity_min=40, fixed_annual_cost=500) | maybe(0.2, max_units=2)
    engine = chp(capacity=between(20, 60), heat_class="conventional") | maybe(0.5, min_load=0.5)
    pump = plant("pump", "heat_pump", "tariff", "cop", heat_class="renewable", capex=between(400, 900), lifetime=20)
    link = {"type": "link", "efficiency": between(0.85, 1)}
    tank = {"label": "tank", "bus": "heat", "annual_cost": between(2, 25)}
    tank |= maybe(0.5, charge_efficiency=0.95) | maybe(0.5, loss_rate=0.005) | maybe(0.3, fixed_annual_cost=200)
    battery = {"label": "battery", "bus": "power", "capacity": 40, "charge_efficiency": 0.9} | maybe(0.5, c_rate=1)
    surcharge = {"label": "surcharge", "scheme": "kwkg", "unit": "chp", "export": "feed-in"}
    aid = {"label": "aid", "scheme": "bew", "unit": "pump, sun", "operating_aid": "pump, sun", "buildings": 50}
    return {
        "load": day(10, 200),
        "series": {"spot": day(-0.06, 0.25), "cop": day(2, 4), "yield": np.maximum(day(-1, 1), 0).tolist()},
        "settings": {"commissioning": "2025-01-01", "interest_rate": 0.04, "co2_price": between(0, 100)},
        "buses": {"north": "heat", "tariff": "electricity"},
        "demands": [
            {"label": "town", "bus": "heat", "profile": "load"},
            {"label": "school", "bus": "north", "profile": between(5, 30)},
            {"label": "lights", "bus": "power", "profile": between(5, 30)},
        ],
        "sources": [
            source("gas supply", "gas", between(0.06, 0.12), emission_factor=0.24),
            source("chips", "wood", between(0.02, 0.05)),
            source("grid", "power", "spot", capacity=300),
            source("pump power", "tariff", between(0.12, 0.25)),
            source("pellets", "north", 0.2, heat_class="biomass"),
            source("sun", "heat", profile="yield", heat_class="renewable", capex=between(300, 900), lifetime=20),
        ],
        "exports": [
            {"label": "feed-in", "bus": "power", "revenue": between(0.02, 0.08), "connection": "grid"},
            *rows(0.5, {"label": "cooler", "bus": str(random.choice(["heat", "north"]))}),
        ],
        "transformers": [
            plant("gas boiler", "boiler", "gas", 0.95, heat_class="conventional"),
            plant("pellet boiler", "boiler", "wood", 0.25, heat_class="biomass"),
            wood,
            engine,
            pump,
            {"label": "out", "input": "heat", "output": "north", **link},
            *rows(0.5, {"label": "back", "input": "north", "output": "heat", **link}),
        ],
        "storages": [*rows(0.7, tank), *rows(0.4, battery)],
        "funding": [*rows(0.5, surcharge), *rows(0.3, aid)],
        "limits": rows(0.5, limit("renewable_share", between(0.5, 0.95), label="share")),
    }
