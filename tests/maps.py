"""Small maps, drawn in metres, and studies on them."""

import json

import numpy as np
import shapely

from tests.studies import GAS, GAS_BOILER

ORIGIN = np.array([500_000, 5_600_000])  # EPSG:25832, in Hesse
# Round figures: without interest and over 20 years, 100 EUR of pipe cost 5 EUR a year.
SETTINGS = {"interest_rate": 0, "horizon_years": 20}
PLAIN = {"lifetime": 20, "maintenance": 0, "station_cost": 0, "profile": "load", "power_price": 0}
SMALL = {"label": "small", "dn": 25, "inner_diameter": 28.5, "loss_coefficient": 0, "cost": 400, "service_cost": 200}
LARGE = {"label": "large", "dn": 50, "inner_diameter": 54.5, "loss_coefficient": 0, "cost": 600}


def line(*points, **properties):
    return shapely.LineString(points), properties


def point(x, y, **properties):
    return shapely.Point(x, y), properties


def box(left, bottom, right, top, **properties):
    return shapely.box(left, bottom, right, top), properties


def placed(shape):
    return shapely.transform(shape, lambda xy: xy + ORIGIN)


def geojson(path, *features):
    rows = [
        {"type": "Feature", "properties": properties, "geometry": shape and shapely.geometry.mapping(placed(shape))}
        for shape, properties in features
    ]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": rows}))
    return str(path)


# 30 kW at 100 m and at 200 m, and 10 kW at 1,000 m, each 10 m from the street. The small pipe carries 45 kW.
ROAD = (line((0, 0), (200, 0), id="near"), line((200, 0), (1000, 0), id="far"))
HOUSES = (
    point(100, 10, id="A", heat=60_000),
    point(200, -10, id="B", heat=60_000),
    point(1000, 10, id="C", heat=20_000),
)


def network(folder, streets=ROAD, buildings=HOUSES, **cells):
    label = cells.get("label", "net")
    files = {
        "streets": geojson(folder / f"{label} streets.geojson", *streets),
        "buildings": geojson(folder / f"{label} buildings.geojson", *buildings),
    }
    row = {"label": label, "bus": "heat", "plant": "500000; 5600000", "heat_column": "heat", "alternative_cost": 0.15}
    return row | files | PLAIN | cells


def on_the_road(folder, *map_, settings=None, tables=None, **cells):
    """The arguments of `study`: gas at 5 ct without losses, and two sizes of pipe that lose nothing."""
    return {
        "settings": SETTINGS | (settings or {}),
        "sources": [GAS],
        "transformers": [GAS_BOILER],
        "demands": [],
        "networks": [network(folder, *map_, **cells)],
        "pipe_sizes": [SMALL, LARGE],
    } | (tables or {})


def random_map(random, side=3):
    """A grid of streets with bent corners, and buildings strewn over it."""
    corners = 90 * np.mgrid[:side, :side].transpose(1, 2, 0) + random.uniform(-25, 25, (side, side, 2))
    streets = [
        line(*row, surface=random.choice(["asphalt", "sett"])) for row in (*corners, *corners.transpose(1, 0, 2))
    ]
    streets[0][1]["surface"] = "sett"
    places = random.uniform(-20, 90 * side - 70, (3 * side**2, 2))
    return streets, [point(*xy, heat=round(float(random.lognormal(10.5, 0.7)))) for xy in places]
