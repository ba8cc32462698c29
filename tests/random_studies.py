"""A district with every kind of unit, drawn from a seed. It always has a design."""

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
