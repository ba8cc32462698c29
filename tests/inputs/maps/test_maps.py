"""Geodata as it comes: formats, coordinate systems, streets that do not quite meet, and mistakes."""

import json
from zipfile import ZipFile

import numpy as np
import pytest
import shapely
from pyogrio.raw import write
from pyproj import Transformer
from pytest import approx

from district_model import InputError, optimise, read_study
from district_model.inputs.maps import site
from district_model.network.design import Design
from tests.maps import HOUSES, ORIGIN, ROAD, box, geojson, line, on_the_road, placed, point
from tests.studies import BASIC, grids, save, study


def read(folder, *map_, **cells):
    return study(**on_the_road(folder, *map_, **cells))


def metres(found):
    return Design(found.plans["net"]).route_length(1.0)


def heat(found):
    buildings = found.plans["net"].site.buildings
    return dict(zip(buildings.ids, buildings.heat.tolist(), strict=True))


def mistake(folder, *map_, **cells):
    with pytest.raises(InputError) as caught:
        read(folder, *map_, **cells)
    (problem,) = caught.value.problems
    assert problem.place.startswith("networks")
    return problem.text


def warning(found, words):
    (text,) = (text for text in found.warnings if words in text)
    return text


def moved(shape, epsg):
    move = Transformer.from_crs(25832, epsg, always_xy=True).transform
    return shapely.transform(placed(shape), lambda xy: np.column_stack(move(*xy.T)))


def saved(path, features, epsg=25832, **options):
    shapes = [moved(shape, epsg) for shape, _ in features]
    columns = {name: np.array([own[name] for _, own in features]) for name in features[0][1]}
    values = [own.astype(object) if own.dtype.kind == "U" else own for own in columns.values()]
    kind = shapes[0].geom_type
    write(str(path), shapely.to_wkb(shapes), values, list(columns), geometry_type=kind, crs=f"EPSG:{epsg}", **options)
    return str(path)


def with_files(folder, **files):
    tables = on_the_road(folder)
    tables["networks"][0] |= files
    return study(**tables)


@pytest.mark.parametrize(
    ("suffix", "of_streets", "of_buildings"),
    [("gpkg", 3857, 4326), ("shp", 31467, 4647), ("geojson", 4326, 3035), ("gpkg", 4647, 5650)],
)
def test_any_format_in_any_system_gives_the_same_metres(tmp_path, suffix, of_streets, of_buildings):
    """Web Mercator would give half as many more."""
    streets = saved(tmp_path / f"s.{suffix}", ROAD, of_streets)
    buildings = saved(tmp_path / f"b.{suffix}", HOUSES, of_buildings)
    place = moved(shapely.Point(0, 0), 4326)
    found = with_files(tmp_path, streets=streets, buildings=buildings, plant=f"{place.y:.7f}, {place.x:.7f}")
    assert metres(found) == approx(1030, abs=0.1)


def test_the_layers_of_one_geopackage(tmp_path):
    file = tmp_path / "map.gpkg"
    for name, features in (("roads", ROAD), ("houses", HOUSES), ("site", [point(0, 0, name="plant")])):
        saved(file, features, layer=name)
    assert metres(with_files(tmp_path, streets=str(file), buildings=f"{file}|houses", plant=f"{file}|Site")) == 1030
    with pytest.raises(InputError, match=r"unclear which layer.*roads, houses, site"):
        with_files(tmp_path, buildings=str(file))


def test_a_shapefile_with_a_false_encoding_a_cut_off_name_and_no_prj(tmp_path):
    houses = [(shape, {"id": own["id"] + "ö", "waermebeda": own["heat"]}) for shape, own in HOUSES]
    cells = {"buildings": saved(tmp_path / "b.shp", houses, encoding="cp1252"), "heat_column": "Waermebedarf"}
    (tmp_path / "b.cpg").write_text("UTF-8")
    (tmp_path / "b.prj").unlink()
    with pytest.raises(InputError, match=r"b.shp has no known coordinate system \(CRS\): Aö lies at 500100"):
        with_files(tmp_path, **cells)
    assert heat(with_files(tmp_path, **cells, crs="EPSG:25832"))["Aö"] == 60_000


def test_a_zipped_shapefile(tmp_path):
    saved(tmp_path / "s.shp", ROAD)
    with ZipFile(tmp_path / "roads.zip", "w") as archive:
        for file in tmp_path.glob("s.*"):
            archive.write(file, f"export/{file.name}")
    assert metres(with_files(tmp_path, streets=str(tmp_path / "roads.zip"))) == 1030


def test_geojson_in_metres_that_does_not_say_so(tmp_path):
    content = json.loads((file := tmp_path / "s.geojson", geojson(file, *ROAD))[0].read_text())
    file.write_text(json.dumps(content | {"crs": None}))
    with pytest.raises(InputError, match=r"no known coordinate system \(CRS\): near lies at"):
        with_files(tmp_path, streets=str(file))


def test_a_file_that_names_another_is_not_followed(tmp_path):
    source = f"<SrcDataSource>{geojson(tmp_path / 'real.geojson', *ROAD)}</SrcDataSource>"
    (tmp_path / "s.geojson").write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="real">{source}</OGRVRTLayer></OGRVRTDataSource>'
    )
    with pytest.raises(InputError, match="is no GeoJSON"):
        with_files(tmp_path, streets=str(tmp_path / "s.geojson"))


def test_an_osm_extract(tmp_path):
    """A house of 10 m by 10 m with three storeys from 1900: 240 m² at 113 kWh (KWW, tab 55)."""
    ways = [
        line((0, 0), (200, 0), highway="residential"),
        line((0, 8), (200, 8), highway="motorway"),
        line((0, 6), (200, 6), waterway="ditch"),
        line(*box(95, 10, 105, 20)[0].exterior.coords, building="house", start_date="~1900", **{"building:levels": 3}),
        line(*box(150, 10, 160, 20)[0].exterior.coords, building="garages"),
    ]
    nodes, xml = {}, ""
    for number, (shape, tags) in enumerate(ways, start=1):
        refs = "".join(f'<nd ref="{nodes.setdefault(xy, len(nodes) + 1)}"/>' for xy in moved(shape, 4326).coords)
        xml += f'<way id="{number}">{refs}' + "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()) + "</way>"
    xml = "".join(f'<node id="{at}" lon="{x:.7f}" lat="{y:.7f}"/>' for (x, y), at in nodes.items()) + xml
    (file := tmp_path / "map.osm").write_text(f'<?xml version="1.0"?>\n<osm version="0.6">{xml}</osm>')
    found = with_files(tmp_path, streets=str(file), buildings=str(file), heat_column=None)
    assert heat(found) == approx({"4": 240 * 113}, rel=2e-3)
    assert 105 - 0.1 < metres(found) < 115 + 0.1  # to any point of its wall
    assert "estimated" in warning(found, "footprint")


def test_a_table_with_german_numbers_and_a_unit(tmp_path):
    rows = (
        f"{own['id']};{shape.x + 500_000:.0f},0;{shape.y + 5_600_000:.0f},0;{own['heat'] // 1000},5"
        for shape, own in HOUSES
    )
    (tmp_path / "b.csv").write_text("\n".join(["Gebäude", "ID;Rechtswert;Hochwert;heat [MWh/a]", *rows]))
    found = with_files(tmp_path, buildings=str(tmp_path / "b.csv"))
    assert (metres(found), heat(found)) == (1030, {"A": 60_500, "B": 60_500, "C": 20_500})


def test_a_formula_without_a_value_in_a_table_is_named(tmp_path):
    rows = [["id", "x", "y", "heat", "notes"], ["A", 500_100, 5_600_010, 20_000, "=1+1"]]
    assert heat(with_files(tmp_path, buildings=str(save(tmp_path / "b.xlsx", {"houses": rows})))) == {"A": 20_000}
    with pytest.raises(InputError, match=r'under notes for A \("the formula has no stored value'):
        with_files(tmp_path, buildings=str(tmp_path / "b.xlsx"), heat_column="notes")


def test_the_sheet_buildings_with_coordinates(tmp_path):
    places = [(moved(shape, 4326), own) for shape, own in HOUSES]
    rows = [
        {"label": o["id"], "building_type": "efh", "annual_energy": o["heat"], "x": p.x, "y": p.y} for p, o in places
    ]
    tables = on_the_road(tmp_path, heat_column=None, tables={"buildings": rows})
    del tables["networks"][0]["buildings"]
    found = study(**tables)
    assert (metres(found), heat(found)["C"]) == (approx(1030), 20_000)
    assert not any(text.startswith("buildings") for text in found.warnings)
    rows[0]["count"] = 2
    with pytest.raises(InputError, match=r"buildings!F2 \(A\): a row with a place is one building"):
        study(**tables)


def test_a_row_needs_no_more_than_its_files(tmp_path):
    """The weather is that of the map, and the paths start from the workbook's folder."""
    (
        geojson(tmp_path / "s.json", *ROAD),
        geojson(tmp_path / "b.json", *HOUSES),
        geojson(tmp_path / "p.json", point(0, 0)),
    )
    row = {"label": "net", "bus": "heat", "streets": "s.json", "buildings": "b.json", "plant": "p.json"}
    cells = grids(**BASIC, demands=[], networks=[row | {"heat_column": "heat"}])
    del cells["timeseries"]
    found = read_study(save(tmp_path / "study.xlsx", cells))
    load = found.demands[0].load(found)
    assert (load.sum(), len(found.files)) == (approx(140_000), 4)
    assert load[:744].sum() > 5 * load[4344:5088].sum()  # January and July


def test_an_older_workbooks_own_notes_are_left_alone():
    notes = {"networks": [{"label": "old town", "bus": "heat", "length": 800}]}
    buildings = [{"label": "houses", "building_type": "efh", "count": 9, "annual_energy": 2e4, "x": 3}]
    assert "is not read" in warning(study(**BASIC, **notes, buildings=buildings), 'sheet "networks"')


WEST_EAST = line((0, 0), (100, 0), (200, 0), id="main")


@pytest.mark.parametrize(
    ("side_street", "is_joined"),
    [
        (line((90, -50), (90, 100)), True),  # crosses without a node
        (line((90, -50), (90, 0), (90, 100)), True),  # with a node in one of the two
        (line((90, 0), (90, 100)), True),  # ends in the middle
        (line((90, 0.8), (90, 100)), True),  # just misses
        (line((90, 1.2), (90, 100)), False),
        ((shapely.MultiLineString([[(90, 0), (90, 40)], [(90, 100), (90, 40)]]), {}), True),
        (line((90, -50), (90, 100), bridge="yes"), False),
        (line((100, -50), (100, 0), (100, 100), bridge="yes"), True),  # a node of both
    ],
)
def test_streets_meet(tmp_path, side_street, is_joined):
    """The house at the end of the side street is 100 m from the main one."""
    found = read(
        tmp_path, [WEST_EAST, side_street], [point(110, 100, heat=2e4), point(1, 1, heat=1e4), point(2, 1, heat=1e4)]
    )
    design = Design(found.plans["net"])
    assert (design.length[design.is_service].max() <= 20) == is_joined
    assert any("island" in text for text in found.warnings) != is_joined


def test_twin_streets_and_rings_are_laid_once(tmp_path):
    ring = line((200, 0), (300, 0), (300, 100), (200, 100), (200, 0))
    assert metres(read(tmp_path, [WEST_EAST, WEST_EAST, ring], [point(190, 100, heat=2e4)])) == approx(310)


def test_an_island_and_a_far_building_are_named(tmp_path):
    streets = [*ROAD, line((0, 500), (100, 500), id="lost lane")]
    found = read(tmp_path, streets, [*HOUSES, point(50, 510, id="hut", heat=1e4)])
    assert "lost lane" in warning(found, "island")
    assert "hut (510 m)" in warning(found, "from any usable street")
    assert metres(found) == 1030
    assert "hut (510 m) cannot" in mistake(
        tmp_path, streets, [*HOUSES, point(50, 510, id="hut", heat=1e4)], must_connect="hut"
    )


def test_a_file_of_existing_pipes_beside_the_street(tmp_path):
    """The buildings go to the pipe, and pay 8, 12 and 8 m at 200 EUR."""
    pipes = geojson(tmp_path / "pipes.geojson", line((0, 2), (1000, 2), DN=50), line((0, 0), (0, 2), DN=None))
    found = Design(read(tmp_path, existing_pipes=pipes).plans["net"])
    assert found.cost[found.is_service].sum() == approx(28 * 200)
    assert found.cost[~found.is_service].sum() == 0


def test_the_estimate_goes_by_use_and_leaves_out_garages(tmp_path):
    """KWW for 1970: 93 kWh/m² in a house, 86 in flats and 160 in offices, on 80 % of two storeys."""
    buildings = [
        box(0, 5, 10, 15, id="house", nutzung="Wohnhaus mit Garage"),
        box(20, 5, 50, 25, id="flats", nutzung="Wohngebäude"),
        box(60, 5, 70, 15, id="school", nutzung="Grundschule"),
        box(80, 5, 90, 15, id="garage", nutzung="Garage"),
        box(95, 5, 100, 10, id="annex", nutzung=None),
    ]
    assert heat(read(tmp_path, ROAD, buildings, heat_column=None)) == approx(
        {"house": 160 * 93, "flats": 960 * 86, "school": 160 * 160}
    )


def test_an_empty_demand_is_estimated_and_a_zero_is_kept(tmp_path):
    buildings = [
        box(0, 5, 10, 15, id="A", heat=5000),
        box(20, 5, 30, 15, id="B", heat=None),
        box(40, 5, 50, 15, id="C", heat=0),
    ]
    found = read(tmp_path, ROAD, buildings)
    assert heat(found) == approx({"A": 5000, "B": 160 * 93})
    assert "buildings B," in warning(found, "their heat is estimated")


def test_the_heat_of_a_street_is_shared_by_area(tmp_path):
    streets = [line((0, 0), (200, 0), id="near", heat=90_000), line((200, 0), (400, 0), id="far", heat=7000)]
    found = read(tmp_path, streets, [box(0, 5, 10, 15, id="A"), box(20, 5, 40, 15, id="B")])
    assert heat(found) == approx({"A": 30_000, "B": 60_000})
    assert found.plans["net"].site.heat_density == approx([450, 0])
    assert "far, so their 7 MWh/a" in warning(found, "no building is nearest")


def test_peaks_with_their_own_hours(tmp_path):
    cells = {"heat_column": None, "peak_column": "kW", "full_load_hours": "hours"}
    assert heat(read(tmp_path, ROAD, [point(5, 5, id="A", kW="12,5", hours=1600)], **cells)) == {"A": 20_000}


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"heat_column": "head"}, 'has no column "head". Did you mean "heat"?'),
        ({"heat_column": "id"}, 'under id for A ("A"), B ("B"), C ("C")'),
        ({"heat_column": None}, "has points, from which no heat can be estimated"),
        ({"never_connect": "A; B; C"}, "the network is empty, since this names all of A, B, C"),
        ({"never_connect": "D"}, 'matches "D"'),
        ({"must_connect": "A", "never_connect": "A"}, "must_connect also names A"),
        ({"forbidden_streets": "near, far"}, "the network is empty, since none of near, far"),
        ({"street_factors": "near"}, '"near" needs a colon and a number'),
        ({"never_connect": "20000"}, 'Did you mean "heat=20000"?'),
        ({"existing_pipes": "near: 33"}, "no pipe has DN 33"),
        ({"max_service_length": 5}, "no building is within 5 m of a street: A (10 m)"),
        ({"plant": "by the church"}, "is no file of geodata and no pair of coordinates"),
        ({"plant": "40.1; 3.5"}, "km from the streets"),
        ({"plant": "missing.gpkg"}, "there is no such file"),
        ({"crs": "UTM"}, "is no known coordinate system"),
        ({"return_temperature": 85}, "the water carries no heat"),
        ({"bus": "gas"}, "carries no heat"),
        ({"connection_rate": 0}, "nobody joins"),
    ],
)
def test_a_mistake_is_named(tmp_path, cells, words):
    assert words in mistake(tmp_path, **cells)


def test_files_of_the_wrong_kind_or_size(tmp_path, monkeypatch):
    assert "holds no lines" in mistake(tmp_path, HOUSES, HOUSES)
    assert "spans more than 100 km" in mistake(tmp_path, [line((0, 0), (0, ORIGIN[0] / 4))])
    assert 'for X ("-5")' in mistake(tmp_path, ROAD, [point(1, 1, id="X", heat=-5)])
    assert "ghost" in warning(read(tmp_path, ROAD, [*HOUSES, (None, {"id": "ghost", "heat": 1})]), "no shape")
    monkeypatch.setattr(site, "MAP_BUILDINGS", 2)
    assert "more than 2 buildings" in mistake(tmp_path, snap_distance=2)


def test_an_id_that_repeats_still_picks_its_own_buildings(tmp_path):
    houses = [(shape, own | {"id": label}) for (shape, own), label in zip(HOUSES, (2, 2, 1), strict=True)]
    assert metres(with_files(tmp_path, buildings=geojson(tmp_path / "b.json", *houses), never_connect="1")) == 220


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_the_cadastres_uses_are_found_and_an_unknown_one_is_named(tmp_path, suffix):
    uses = {"garage": "31001_2463", "barn": "Land- und forstwirtschaftliches Betriebsgebäude", "zoo": "Tiergehege"}
    column = "Gebäudefunktion" if suffix == "gpkg" else "Gebäudefu"
    buildings = [
        box(20 * at, 5, 20 * at + 10, 15, id=name, **{column: use}) for at, (name, use) in enumerate(uses.items())
    ]
    file = saved(tmp_path / f"b.{suffix}", buildings)
    (tmp_path / "b.cpg").unlink(missing_ok=True)
    found = with_files(tmp_path, buildings=file, heat_column=None)
    assert list(heat(found)) == ["zoo"]
    assert "tiergehege" in warning(found, "are not known")
    assert f"columns: {column}. These count as garages or sheds, and get no station: garage, barn" in warning(
        found, "estimated"
    )


def test_a_peak_in_watts_and_a_building_that_is_there_twice_are_named(tmp_path):
    buildings = [
        point(5, 5, id="A", heat=2e4, kW=10),
        point(5, 5, id="B", heat=2e4, kW=10),
        point(9, 9, id="C", heat=2e4, kW=15_000),
    ]
    found = read(tmp_path, ROAD, buildings, peak_column="kW")
    assert "buildings C have" in warning(found, "full-load hours")
    assert "A, B" in warning(found, "on top of each other")


def test_a_pipe_that_lies_in_a_forbidden_street_is_used(tmp_path):
    assert metres(read(tmp_path, forbidden_streets="near", existing_pipes="near")) == 1030


def test_the_size_of_an_existing_pipe_under_a_german_name(tmp_path):
    pipes = geojson(tmp_path / "pipes.geojson", line((0, 0), (1000, 0), Nennweite="DN 25"))
    assert optimise(read(tmp_path, existing_pipes=pipes)).investment == approx(100 * 600 + 30 * 200)


def test_a_table_takes_its_decimal_mark_from_its_coordinates(tmp_path):
    (tmp_path / "b.csv").write_text("id;x;y;heat\nA;500100,5;5600010,0;20.000")
    assert heat(with_files(tmp_path, buildings=str(tmp_path / "b.csv"))) == {"A": 20_000}
