"""The networks of all scenarios as one GeoPackage, for QGIS."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from district_model.files import free_names
from district_model.report.destination import GEOPACKAGE_MARK, save
from district_model.results.networks import NetworkResult
from district_model.results.result import Outcome, Result

Table = tuple[str, str, Any, dict[str, Any]]  # its name, its kind of shape, the shapes and the columns


def write_geopackage(outcomes: Sequence[Outcome], path: Path) -> Path | None:
    """None without a network. Where there are several, each layer is named after its scenario and its network."""
    networks = [one for result in outcomes if isinstance(result, Result) for one in result.networks.values()]
    if not networks:
        return None
    import shapely
    from pyogrio.raw import write

    inputs = {Path(file) for outcome in outcomes for file in outcome.study.files}
    path = next(free_names(path)) if path.resolve() in inputs else path
    with TemporaryDirectory() as folder:
        file, taken = Path(folder) / "networks.gpkg", set[str]()
        for number, network in enumerate(networks, start=1):
            suffix = f" ({network.study.scenario}, {network.label})" if len(networks) > 1 else ""
            suffix += f" {number}" if suffix.casefold() in taken else ""
            taken.add(suffix.casefold())
            for name, kind, shapes, columns in _tables(network):
                write(
                    str(file),
                    shapely.to_wkb(shapes),
                    [np.asarray(values) for values in columns.values()],
                    list(columns),
                    layer=name + suffix,
                    geometry_type=kind,
                    crs=f"EPSG:{network.plan.site.epsg}",
                    promote_to_multi=kind.startswith("Multi"),
                    layer_options={"DESCRIPTION": GEOPACKAGE_MARK},
                    dataset_options={"VERSION": "1.2"},  # which older versions of QGIS open without a warning
                )
        return save(path, file.read_bytes())


def _tables(network: NetworkResult) -> Iterator[Table]:
    import shapely

    design, site = network.design, network.plan.site
    buildings, streets = site.buildings, site.streets
    yield (
        "streets",
        "MultiLineString",
        _lines(streets.segments, streets.street),
        {"id": np.array(streets.ids, object), "length_m": streets.length, "heat_density_kwh_m_a": site.heat_density},
    )
    fed = np.array([None, *np.array(buildings.ids, object)[site.graph.buildings]], object)
    pipes = {
        "kind": np.where(design.is_service, "service", "main").astype(object),
        "building": fed[design.nodes * design.is_service],
        "dn": design.dn,
        "lines": design.lines,
        "existing": design.is_existing,
        "length_m": design.length,
        "design_load_kw": design.design_load,
        "velocity_m_s": design.velocity,
        "gradient_pa_m": design.gradient,
        "difference_bar": design.head - 2 * design.pressure_loss[design.nodes],
        "losses_kwh_a": design.w_per_kelvin * network.plan.annual_loss,
        "investment_eur": design.cost,
    }
    is_laid, shapes = design.length > 0, _lines(site.graph.segments, site.graph.edge)[design.edges]
    yield "pipes", "MultiLineString", shapes[is_laid], {name: own[is_laid] for name, own in pipes.items()}
    heated = {
        "connected": design.on_route,
        "heat_kwh_a": buildings.heat,
        "peak_kw": buildings.peak,
        "building_type": np.array(buildings.types, object),
        "estimated": buildings.is_estimated,
        "own_heating_eur_a": network.own_heating,
        "station_eur": network.plan.stations.cost,
    }
    columns = {"id": np.array([*buildings.ids, *site.unheated_ids], object)}
    for name, own in heated.items():
        columns[name] = np.append(own, np.full(len(site.unheated), None if own.dtype == object else 0, own.dtype))
    yield "buildings", "Point", shapely.points(np.vstack([buildings.xy, site.unheated])), columns
    yield "plant", "Point", shapely.points([site.plant]), {"load_kw": [design.plant_load], "head_bar": [design.head]}


def _lines(segments: Any, owner: Any) -> Any:
    """One shape for each owner. That of a building which touches the street has no length, and is empty."""
    import shapely

    order = np.argsort(owner, kind="stable")
    apart = shapely.multilinestrings(shapely.linestrings(segments[order]), indices=owner[order])
    return np.where(shapely.length(apart) > 0, shapely.line_merge(apart), shapely.MultiLineString())
