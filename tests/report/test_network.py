"""A network in the report workbook, the JSON and the GeoPackage."""

import json
import re
from zipfile import ZipFile

import pytest
import shapely
from pyogrio.raw import read, write
from pytest import approx
from python_calamine import CalamineWorkbook

from district_model.cli import main
from tests.maps import HOUSES, ROAD, on_the_road, point
from tests.studies import grids, save


def run(folder, capsys, *map_, **cells):
    study = save(folder / "study.xlsx", grids(**on_the_road(folder, *map_, connect="choose", **cells)))
    assert main(["run", str(study), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def layer(file, name):
    meta, _, shapes, values = read(file, name)
    return dict(zip(meta["fields"], (own.tolist() for own in values), strict=True)) | {
        "shape": shapely.from_wkb(shapes)
    }


def test_every_output_has_the_same_network(tmp_path, capsys):
    found = run(
        tmp_path, capsys, ROAD, [point(100, 10, id="A", heat=6e4), point(200, -10, id="=1+1", heat=6e4), HOUSES[2]]
    )
    figures = {"buildings": 3, "connected": 2, "route_length": 220, "heat": 120_000, "losses": 0, "investment": 104_000}
    own = found["scenarios"]["base"]["networks"]["net"]
    assert own.pop("pump_energy") > 0
    assert own == approx(figures | {"gap": 0})

    rows = CalamineWorkbook.from_path(found["report"]).get_sheet_by_name("Network").to_python()
    rows = [[cell for cell in row if cell != ""] for row in rows]
    assert ["The district pays 6,800 EUR/a less than with no network at all."] in rows
    assert ["Main", "DN 50", 100, 600, 60_000, 0] in rows
    assert ["Service line", "DN 25", 20, 200, 4000, 0] in rows
    assert ["Total", 14_200, 21_000] in rows
    with ZipFile(found["report"]) as archive:
        drawings = "".join(archive.read(name).decode() for name in archive.namelist() if "drawings/drawing" in name)
        charts = [archive.read(name).decode() for name in archive.namelist() if "charts/chart" in name]
    assert drawings.count("<xdr:oneCellAnchor>") == 3  # so that no font stretches the maps
    (chart,) = (one for one in charts if "pipes and buildings" in one)
    east, north = map(float, re.findall(r'<c:max val="([\d.]+)"', chart))
    assert east / north == approx(1000 / 624)  # the pixels of the plot

    pipes, buildings = (layer(found["geopackage"], name) for name in ("pipes", "buildings"))
    assert (shapely.length(pipes["shape"]).sum(), sum(pipes["investment_eur"])) == approx((220, 104_000))
    assert (buildings["id"], buildings["connected"]) == (["A", "=1+1", "C"], [True, True, False])


@pytest.mark.slow
def test_an_empty_network_has_its_report(tmp_path, capsys):
    found = run(tmp_path, capsys, alternative_cost=0.01)
    assert found["scenarios"]["base"]["networks"]["net"]["connected"] == 0
    assert layer(found["geopackage"], "buildings")["connected"] == [False] * 3


@pytest.mark.slow
def test_a_geopackage_with_a_layer_of_ones_own_is_kept(tmp_path, capsys):
    first = run(tmp_path, capsys)["geopackage"]
    assert run(tmp_path, capsys)["geopackage"] == first
    write(first, shapely.to_wkb([shapely.Point(1, 1)]), [], [], layer="mine", geometry_type="Point", crs="EPSG:4326")
    assert run(tmp_path, capsys)["geopackage"].endswith("study_report (2).gpkg")
    assert len(layer(first, "mine")["shape"]) == 1
