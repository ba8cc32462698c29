"""Small workbooks, free of idle cells, that between them have a row of every type on every sheet."""

from datetime import date, datetime, timedelta

import numpy as np

from tests.maps import HOUSES, LARGE, ORIGIN, ROAD, SMALL, box, on_the_road
from tests.studies import BASIC, FEED_IN, GAS, GAS_BOILER, GRID, HEAT_PUMP, WOOD, WOOD_BOILER, chp, limit, plant, source

LOAD = (100, 20, 80, 40)
SPRING_MORNING = datetime(2021, 4, 12, 8)
CAPEX = {"capex": 100, "lifetime": 15, "maintenance": 0.02}
LIGHTS = {"label": "lights", "bus": "power", "profile": 40, "price": 0.3}
TOWN = {"label": "town", "bus": "heat", "profile": "load", "price": 0.1}
TANK = {"label": "tank", "bus": "heat", "annual_cost": 1}
SUN = (0.0, 0.9, 0.5, 0.1)


def write_files(folder):
    """Loads of eight hours, and two years of weather."""
    hours = [SPRING_MORNING + timedelta(hours=hour - 2) for hour in range(8)]
    rows = (f"{time:%Y-%m-%d %H:%M};{10 + 7 * at % 5};{30 + at}\n" for at, time in enumerate(hours))
    (folder / "meter.csv").write_text("time;north;south\n" + "".join(rows))
    hours = (datetime(2020, 1, 1) + timedelta(hours=hour) for hour in range(17_544))
    rows = (f"260,{time:%Y%m%d},{time.hour + 1},30,{time.year % 100 + time.hour},36\n" for time in hours)
    (folder / "knmi.txt").write_text("# STN,YYYYMMDD,HH,FH,T,Q\n" + "".join(rows))


def _plants():
    pump = {"source_temperature": "air", "sink_temperature": 55, "capacity": 30}
    prices = {"settings": {"co2_price": 50, "interest_rate": 0.03, "commissioning": date(2027, 1, 1)}}
    yield "boiler", BASIC
    yield (
        "prices",
        prices
        | {
            "sources": [GAS | {"primary_energy_factor": 1.1}, GRID | {"primary_energy_factor": 1.8, "annual_cost": 10}],
            "demands": [TOWN, LIGHTS],
            "exports": [FEED_IN | {"connection": "grid"}],
            "transformers": [GAS_BOILER | CAPEX, chp(capacity=30, variable_cost=0.01)],
            "costs": [{"label": "pipes", **CAPEX}, {"label": "staff", "annual_cost": 500}],
        },
    )
    yield (
        "houses",
        BASIC
        | {
            "settings": {"houses": 3},
            "demands": [TOWN | {"per_house": True}, {"label": "losses", "bus": "heat", "annual_energy": 9000}],
            "costs": [{"label": "meters", "annual_cost": 50, "per_house": True}],
        },
    )
    yield (
        "heat pumps",
        {
            "series": {"air": (-5, 0, 5, 10)},
            "buses": {"river": "ambient"},
            "sources": [GRID, source("river heat", "river", capacity=20)],
            "transformers": [
                plant("carnot", "heat_pump", "power", None, quality_grade=0.5, **pump),
                plant("curve", "heat_pump", "power", None, cop_at_no_lift=15, heat_source="river", **pump),
                HEAT_PUMP,
            ],
        },
    )
    yield (
        "others",
        {
            "buses": {"cold": "cold", "far": "heat"},
            "sources": [GRID],
            "demands": [TOWN | {"bus": "far"}, {"label": "shop", "bus": "cold", "profile": 5}],
            "exports": [{"label": "cooler", "bus": "heat", "annual_cost": 1}],
            "transformers": [
                plant("rod", "p2h", "power"),
                plant("fridge", "chiller", "power", 3, output="cold"),
                plant("pipe", "link", "heat", 0.9, output="far"),
            ],
        },
    )
    yield (
        "sun",
        {
            "series": {"sun": SUN},
            "sources": [
                GAS,
                source("field", "heat", profile="sun", annual_cost=5, capacity_max=50, heat_class="renewable"),
            ],
            "transformers": [GAS_BOILER],
            "storages": [TANK],
            "limits": [limit("shared_resource", 100, units="field, tank")],
        },
    )
    yield (
        "on and off",
        {
            "sources": [GAS, WOOD | {"price": 0.02}],
            "transformers": [GAS_BOILER, WOOD_BOILER | {"capacity": 80, "min_load": 0.4}],
            "storages": [{"label": "tank", "bus": "heat", "capacity": 10}],
        },
    )
    points = ((-10, 35, 6, 2.5), (10, 35, 12, 4.5), (-10, 60, 5, 2), (10, 60, 10, 3))
    names = ("source_temperature", "sink_temperature", "output", "cop")
    yield (
        "maker",
        {
            "series": {"air": (-5, 0, 5, 10)},
            "sources": [GAS, GRID | {"price": 0.06}],
            "transformers": [GAS_BOILER, plant("pump", "heat_pump", "power", None, datasheet="X", **pump)],
            "datasheets": [{"label": "X", **dict(zip(names, point, strict=True))} for point in points],
        },
    )
    saving = {"demand": "town", "saving": 0.2}
    yield (
        "savings",
        BASIC | {"measures": [{"label": "roofs", **saving, **CAPEX}, {"label": "walls", **saving, "annual_cost": 9}]},
    )
    catalogued = {"label": "boiler", "technology": "gas_boiler", "input": "gas", "output": "heat", "capacity": 100}
    yield "catalogue", {"settings": {"interest_rate": 0.03}, "sources": [GAS], "transformers": [catalogued]}
    sizes = {"capacity_min": 10, "capacity_max": 60}
    for name, cost in (("levelised", {"annual_cost": 10}), ("bought", CAPEX)):
        yield (
            f"as sold, {name}",
            {
                "series": {"sun": SUN},
                "sources": [GAS, source("pv", "power", profile="sun", **sizes, **cost)],
                "exports": [FEED_IN | {"revenue": 0.2, **sizes, **cost}],
                "transformers": [GAS_BOILER, chp(**sizes, **cost)],
                "storages": [{"label": "tank", "bus": "heat", **sizes, **cost}],
            },
        )
    yield (
        "rules",
        {
            "settings": {"operation": "rules"},
            "sources": [GAS, GRID],
            "transformers": [GAS_BOILER, HEAT_PUMP | {"capacity": 30}],
            "storages": [{"label": "tank", "bus": "heat", "capacity": 10}],
        },
    )
    change = {"scenario": "dear", "label": "gas supply", "column": "price", "value": 0.08}
    yield (
        "scenario",
        {"sources": [GAS, GAS | {"label": "more gas"}], "transformers": [GAS_BOILER], "scenarios": [change]},
    )


def _limits():
    two = {
        "settings": {"co2_price": 10},  # so that the factor of a source counts even if it goes unused
        "sources": [GAS, GRID],
        "transformers": [GAS_BOILER | {"annual_cost": 5}, HEAT_PUMP | {"annual_cost": 20, "capacity_max": 200}],
    }
    limits = (
        limit("co2", 100),
        limit("renewable_share", 0.3),
        limit("heat_share_max", 0.7, units="gas boiler"),
        limit("full_load_hours", 3000, units="gas boiler"),
        limit("size_min", 30, units="heat pump"),
    )
    return ((row["type"], two | {"limits": [row]}) for row in limits)


def _hub():
    pump = {"heat_source": "water", "aquifer": "aquifer", "cop_at_no_lift": 8, "sink_temperature": 50}
    hub = {
        "buses": {"water": "ambient"},
        "sources": [GRID, source("waste heat", "water", 0.01)],
        "transformers": [plant("pumps", "heat_pump", "power", None, **pump)],
        "storages": [{"label": "aquifer", "bus": "water", "heat_capacity": 500, "soil_conductance": 1}],
    }
    ring = {"label": "ring", "aquifer": "aquifer", "mass_flow": 5, "pump_bus": "power"}
    stops = [{"label": name, "ring": "ring", "units": "pumps", "length": 50} for name in ("first", "second")]
    feeder = {"label": "cable", "units": "pumps"}
    yield "ring", hub | {"rings": [ring | {"diameter": 0.1}], "stops": stops, "feeders": [feeder]}
    yield (
        "given pump",
        hub
        | {
            "rings": [ring | {"pump_power": 2, "return_length": 100}],
            "storages": [hub["storages"][0] | {"start_temperature": 15}],
        },
    )


def _profiles(folder):
    ends, fluid = {"minimum": 40, "maximum": 70}, {"fluid_temperature": 15}
    rows = {
        "file": {"file": str(folder / "meter.csv"), "column": "north"},
        "weather": {"quantity": "wind_speed"},
        "bdew_heat": {"building_type": "efh", "annual_energy": 1e5},
        "buildings": {},
        "degree_days": {"annual_energy": 1e5},
        "house": {"heating_setpoint": 21, "cooling_setpoint": 22},
        "hot_water": {"annual_energy": 1e5},
        "electricity": {"annual_energy": 1e5},
        "network_loss": {"length": 2, "supply_temperature": 70, "return_temperature": 40},
        "pv": {},
        "solar_thermal": fluid,
        "pvt": fluid,
        "wind": {},
        "spot_price": {"mean": 0.1, "deviation": 0.01},
        "heating_curve": {"temperature": "air", **ends},
        "ground": {},
        "wastewater": ends,
        "seasonal": ends,
        "sum": {"series": "load"},
        "shifted": {"series": "load", "tank_capacitance": 5, "setback": 2, **ends},
    }
    without_weather = ("file", "hot_water", "electricity", "network_loss", "heating_curve", "seasonal", "sum")
    demands = [TOWN, {"label": "more", "bus": "heat", "profile": "made"}]
    for kind, cells in rows.items():
        tables = BASIC | {"demands": demands, "profiles": [{"label": "made", "type": kind, **cells}]}
        tables |= {} if kind in without_weather else {"settings": {"weather": "3"}}
        tables |= {"series": {"air": (-5, 0, 5, 10)}} if kind == "heating_curve" else {}
        tables |= {"minutes": 10_080} if kind == "house" else {}  # long enough for warm days
        tables |= {"minutes": 300, "start": datetime(2021, 4, 12, 23)} if kind == "shifted" else {}  # a night and a day
        if kind == "buildings":
            tables["buildings"] = [
                {"label": "homes", "building_type": "efh", "annual_energy": 2e4},
                {"label": "school", "building_type": "gko", "area": 900, "specific_energy": 90},
            ]
            tables["profiles"].append({"label": "far", "type": kind})
            tables["demands"] = [*demands, {"label": "far away", "bus": "heat", "profile": "far"}]
        yield kind, tables
    measured = {"settings": {"weather": str(folder / "knmi.txt")}, "profiles": [{"label": "made", "type": "weather"}]}
    yield "measured weather", BASIC | {"demands": demands, **measured}
    yield "no series", BASIC | {"settings": {"hours": 4}, "demands": [{"label": "town", "bus": "heat", "profile": 9}]}


def _fleets():
    for kind, control, more in (("heat_pumps", "edf", {}), ("microgrid", "batteries", {"chp_power": 1})):
        yield (
            kind,
            BASIC
            | {
                "start": datetime(2021, 2, 8),
                "load": np.resize(LOAD, 12).tolist(),
                "minutes": 120,
                "settings": {"weather": "3"},
                "demands": [TOWN, {"label": "street", "bus": "heat", "profile": "made"}],
                "profiles": [{"label": "made", "type": "fleet", "fleet": "fleet", "control": control}],
                "fleets": [{"label": "fleet", "type": kind, **more}],
                "houses": [{"label": "homes", "count": 2}],
            },
        )


def _two_fleets():
    tables = dict(_fleets())["microgrid"]
    other = {"label": "other load", "type": "fleet", "fleet": "other", "control": "thermostat"}
    more = {
        "fleets": {"label": "other", "type": "heat_pumps"},
        "profiles": other,
        "demands": {"label": "other street", "bus": "heat", "profile": "other load"},
    }
    yield "two fleets", tables | {sheet: [*tables[sheet], row] for sheet, row in more.items()}


def _analyses():
    gas_price = {"row": "gas supply", "column": "price", "low": 0.05, "high": 0.2}
    rows = {
        "front": {"points": 2},
        "sweep": gas_price | {"points": 2, "design": "anew"},
        "tornado": gas_price | {"design": "anew"},
        "threshold": gas_price | {"target": 40_000},
        "stress": {},
        "robust": {"scenarios": "base, dear"},
        "alternatives": {"units": "heat pump"},
        "build_out": {"scenarios": "base, dear", "years": "2027; 2032"},
        "compare": {"units": "gas boiler, heat pump"},
    }
    study = {
        "sources": [GAS, GRID | {"emission_factor": 0.1}],
        "transformers": [GAS_BOILER | {"annual_cost": 5}, HEAT_PUMP | {"annual_cost": 20}],
        "scenarios": [{"scenario": "dear", "label": "gas supply", "column": "price", "value": 0.15}],
    }
    for kind, cells in rows.items():
        yield kind, study | {"analyses": [{"label": "question", "type": kind, **cells}]}
    yield (
        "fleet analysis",
        BASIC
        | {
            "settings": {"weather": "3"},
            "fleets": [{"label": "fleet", "type": "microgrid"}],
            "houses": [{"label": "homes"}],
            "analyses": [{"label": "question", "type": "fleet", "fleet": "fleet", "days": 1}],
        },
    )


def _funding():
    settings = {"commissioning": date(2025, 6, 1)}
    plants = {
        "settings": settings,
        "series": {"market": (0.06, -0.01, 0.1, 0.04)},
        "sources": [GAS, GRID],
        "demands": [TOWN, LIGHTS | {"profile": 10}],
        "exports": [FEED_IN | {"revenue": "market"}],
        "transformers": [GAS_BOILER, chp(capacity=60)],
    }
    on_power = {"label": "aid", "unit": "chp", "export": "feed-in"}
    yield "premium", plants | {"funding": [on_power | {"scheme": "premium", "feed_in_premium": 0.1}]}
    yield "kwkg", plants | {"funding": [on_power | {"scheme": "kwkg"}]}
    yield "eeg_biomass", plants | {"funding": [on_power | {"scheme": "eeg_biomass"}]}
    large = {"load": (750, 750, 750, 750), "transformers": [chp(capacity=600)]}
    yield "kwkg with a bid", plants | large | {"funding": [on_power | {"scheme": "kwkg", "bid": 0.06}]}
    yield "eeg with a bid", plants | large | {"funding": [on_power | {"scheme": "eeg_biomass", "bid": 0.18}]}
    roof = {"series": {"sun": SUN, **plants["series"]}, "transformers": [GAS_BOILER]}
    roof |= {"sources": [GAS, GRID, source("pv", "power", profile="sun", capacity=50)]}
    yield "eeg_pv", plants | roof | {"funding": [on_power | {"scheme": "eeg_pv", "unit": "pv"}]}
    pipes = {"costs": [{"label": "pipes", **CAPEX, "capex": 1e6}]}
    on_pipes = {"label": "aid", "unit": "pipes"}
    yield "grant", BASIC | pipes | {"funding": [on_pipes | {"scheme": "grant", "rate": 0.3}]}
    yield "kwkg_network", plants | pipes | {"funding": [on_pipes | {"scheme": "kwkg_network"}]}
    on_tank = {"label": "aid", "scheme": "kwkg_storage", "unit": "tank", "temperature_spread": 30}
    yield (
        "kwkg_storage",
        plants
        | {
            "storages": [{"label": "tank", "bus": "heat", "capacity": 3000, **CAPEX, "capex": 20}],
            "funding": [on_tank],
        },
    )
    network = pipes | {
        "settings": settings,
        "sources": [GAS, GRID, WOOD],
        "transformers": [GAS_BOILER, WOOD_BOILER, HEAT_PUMP | {"capacity": 80, **CAPEX}],
    }
    bew = {"scheme": "bew", "unit": "pipes, heat pump", "operating_aid": "heat pump", "buildings": 20}
    yield "bew", network | {"funding": [on_pipes | bew]}
    early = {"scheme": "wns4", "buildings": 120, "commissioning": date(2019, 6, 1)}
    yield "wns4", network | {"funding": [on_pipes | early]}
    beg = {"label": "aid", "scheme": "beg", "unit": "heat pump", "buildings": 1}
    pumps = {"sources": [GAS, GRID], "transformers": [GAS_BOILER, HEAT_PUMP | {"capacity": 80, **CAPEX, "capex": 900}]}
    yield "beg", pumps | {"settings": settings, "funding": [beg]}
    owner = {"application": date(2027, 3, 1), "owner_occupied": True, "income": 45_000}
    yield "beg with bonuses", pumps | {"funding": [beg | owner]}
    yield "wpg", network | {"funding": [{"label": "act", "scheme": "wpg"}]}


def _households():
    owner = {"owner_occupied": True, "income": 45_000}
    yield (
        "households",
        BASIC
        | {
            "settings": {"co2_price": 50, "commissioning": date(2027, 3, 1)},
            "demands": [TOWN],
            "buildings": [{"label": "homes", "building_type": "efh", "annual_energy": 2e4, "count": 26, **owner}],
            "house_heating": [
                {"label": "own pump", "technology": "house_air_heat_pump", "price": 0.25},
                {"label": "own boiler", "technology": "house_gas_boiler", "price": 0.09},
                {"label": "connection", "technology": "substation"},
            ],
        },
    )


def _money():
    settings = {"commissioning": date(2027, 1, 1), "interest_rate": 0.03}
    town = TOWN | {"connection_rate": 0.8, "connection_fee": 5000, "capacity_price": 20}
    loan = {"label": "bank", "type": "loan", "rate": 0.04, "term": 15}
    yield (
        "financed",
        BASIC
        | {
            "settings": settings | {"tax_rate": 0.3},
            "demands": [town],
            "costs": [{"label": "pipes", **CAPEX, "capex": 2e5, "grows_with": "town"}],
            "financing": [loan | {"share": 0.6}, loan | {"label": "town hall", "amount": 20_000}],
        },
    )
    fee = {"label": "fee", "source": "grid", "type": "grid_fee", "price": 0.06, "peak_price": 20}
    yield (
        "bills",
        {
            "settings": settings,
            "sources": [GRID],
            "transformers": [HEAT_PUMP],
            "price_parts": [
                fee | {"price_from_2500h": 0.02, "peak_price_from_2500h": 120},
                {"label": "levy", "source": "grid", "type": "kwkg_levy", "relieved": "heat pump"},
            ],
        },
    )
    pumps = {"sources": [GRID], "transformers": [HEAT_PUMP | {"capacity": 100, **CAPEX, "capex": 900}]}
    bew = {"label": "aid", "scheme": "bew", "unit": "heat pump", "buildings": 20}
    yield "gap", pumps | {"settings": settings, "demands": [TOWN | {"price": 0.11}], "funding": [bew]}
    standing = {"label": "aid", "scheme": "eeg_standing", "unit": "chp", "export": "feed-in", "reference_value": 0.19}
    yield (
        "eeg_standing",
        {
            "settings": settings,
            "sources": [GAS],
            "exports": [FEED_IN],
            "transformers": [GAS_BOILER, chp(capacity=30)],
            "funding": [standing | {"last_year": 2032}],
        },
    )


def _networks(folder):
    lossy = [SMALL | {"loss_coefficient": 0.1}, LARGE | {"loss_coefficient": 0.2}]
    tables = {"sources": [GAS, GRID], "pipe_sizes": lossy}
    yield (
        "own pipes",
        on_the_road(
            folder,
            label="pipes",
            tables=tables,
            power_price=None,
            price=0.2,
            depreciation_years=9,
            settings={"tax_rate": 0.3},
        ),
    )
    footprints = [box(x, 5, x + 12, 17, id=x, type="Wohnhaus") for x in (10, 40, 900)]
    cells = {
        "heat_column": None,
        "alternative_cost": None,
        "station_cost": None,
        "power_price": 0.4,
        "connect": "choose",
    }
    yield "map", on_the_road(folder, ROAD, footprints, label="map", tables={"pipe_sizes": []}, **cells)
    rows = [
        {"label": own["id"], "building_type": "efh", "annual_energy": own["heat"]}
        | dict(zip("xy", (ORIGIN + shape.coords[0]).tolist(), strict=True))
        for shape, own in HOUSES
    ]
    tables = {"buildings": rows, "demands": [TOWN], "costs": [{"label": "shed", "annual_cost": 90}]}
    placed = on_the_road(folder, label="placed", heat_column=None, alternative_cost=None, tables=tables)
    placed["networks"][0]["buildings"] = "buildings"
    yield "placed buildings", placed


def small_workbooks(folder):
    """By name, the arguments of `grids`."""
    write_files(folder)
    groups = (
        _plants(),
        _limits(),
        _hub(),
        _profiles(folder),
        _fleets(),
        _two_fleets(),
        _analyses(),
        _funding(),
        _money(),
    )
    groups += (_households(), _networks(folder))
    return {name: {"load": LOAD, "start": SPRING_MORNING} | tables for group in groups for name, tables in group}
