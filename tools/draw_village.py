"""Draws the invented map of the example village: python tools/draw_village.py district_model/inputs/examples"""

import json
import sys
from pathlib import Path

import numpy as np
import shapely
from pyproj import Transformer
from shapely import affinity

ORIGIN = np.array([694_000, 5_395_000])  # EPSG:25832, among fields in Bavaria
# Name, surface, points in metres, and the metres between two plots on each side. The farm tracks have none.
STREETS = (
    ("Main Street", "asphalt", [(-430, -40), (-300, -15), (-150, 0), (0, 0), (140, 20), (290, 65), (400, 120)], 34),
    ("Church Lane", "sett", [(0, 0), (-10, 90), (10, 170), (60, 235)], 30),
    ("Mill Road", "asphalt", [(0, 0), (15, -100), (5, -200), (-40, -300), (-60, -380)], 40),
    ("School Street", "asphalt", [(-150, 0), (-165, 90), (-110, 160), (10, 170)], 32),
    ("Meadow Way", "asphalt", [(140, 20), (165, -70), (120, -165), (5, -200)], 32),
    ("Orchard Close", "asphalt", [(290, 65), (250, 150), (170, 205), (60, 235)], 34),
    ("Brook Lane", "asphalt", [(-300, -15), (-270, -110), (-150, -160), (5, -200)], 44),
    ("Smithy Yard", "sett", [(140, 20), (115, 115)], 30),
    ("Hill Track", "gravel", [(60, 235), (90, 340), (200, 430), (330, 460)], 0),
    ("Field Track", "gravel", [(-430, -40), (-540, 40), (-590, 190)], 0),
)
FARMS = ((215, 462), (322, 490), (-565, 15), (-615, 165))
PUBLIC = {"school": (-135, 95, 110_000), "town hall": (30, 32, 70_000), "kindergarten": (-42, -90, 45_000)}
PLANT = (-75, -345)
FLATS = 12  # on the plots nearest to the centre


def main(folder: Path) -> None:
    random = np.random.default_rng(1)
    lines = [shapely.LineString(points) for _, _, points, _ in STREETS]
    taken = [shapely.box(x - 14, y - 9, x + 14, y + 9) for x, y, _ in PUBLIC.values()]
    buildings = [
        (shape, {"id": name, "use": "public", "heat": heat})
        for shape, (name, (_, _, heat)) in zip(taken, PUBLIC.items(), strict=True)
    ]
    taken += [shapely.Point(PLANT).buffer(25), *(line.buffer(4) for line in lines)]
    plots = []
    for line, (*_, spacing) in zip(lines, STREETS, strict=True):
        for along in np.arange(16, line.length - 8, spacing) if spacing else ():
            here, ahead = (np.array(line.interpolate(along + step).coords[0]) for step in (0, 1))
            angle = np.arctan2(*(ahead - here)[::-1])
            for side in (-1, 1):
                middle = here + side * random.uniform(13, 19) * np.array([-np.sin(angle), np.cos(angle)])
                half = random.uniform(4.5, 6.5, 2)
                shape = affinity.rotate(shapely.box(*middle - half, *middle + half), angle, use_radians=True)
                if all(shape.distance(other) > 3 for other in taken):
                    taken.append(shape)
                    plots.append((shape, angle))
    plots.sort(key=lambda plot: plot[0].distance(shapely.Point(0, 0)))
    for number, (shape, angle) in enumerate(plots, start=1):
        use, heat = ("apartments", 55_000) if number <= FLATS else ("house", 21_000)
        buildings.append((shape, {"id": f"H{number}", "use": use, "heat": round(heat * random.uniform(0.6, 1.4), -2)}))
        garage = affinity.translate(affinity.scale(shape, 0.4, 0.4), 11 * np.cos(angle), 11 * np.sin(angle))
        if number % 6 == 0 and all(garage.distance(other) > 1 for other in taken):
            buildings.append((garage, {"id": f"G{number}", "use": "garage", "heat": None}))
    for number, (x, y) in enumerate(FARMS, start=1):
        buildings.append((shapely.box(x - 9, y - 6, x + 9, y + 6), {"id": f"F{number}", "use": "farm", "heat": 38_000}))
    streets = [
        (line, {"name": name, "surface": surface}) for line, (name, surface, *_) in zip(lines, STREETS, strict=True)
    ]
    plant = [(shapely.Point(PLANT), {"name": "boiler house"})]
    for name, features in (("streets", streets), ("buildings", buildings), ("plant", plant)):
        rows = ",\n".join(json.dumps(_feature(*feature), separators=(",", ":")) for feature in features)
        text = f'{{"type":"FeatureCollection","features":[\n{rows}\n]}}\n'
        (folder / f"village_{name}.geojson").write_text(text, encoding="utf-8")


def _feature(shape: shapely.Geometry, properties: dict) -> dict:
    to_degrees = Transformer.from_crs(25832, 4326, always_xy=True).transform
    moved = shapely.transform(shape, lambda xy: np.column_stack(to_degrees(*(xy + ORIGIN).T)).round(7))
    return {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(moved)}


if __name__ == "__main__":
    main(Path(sys.argv[1]))
