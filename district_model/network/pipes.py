"""The pipes on offer: the built-in ones, or those of the sheet pipe_sizes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from district_model.core.sizing import on_power_laws
from district_model.core.timeline import FloatArray
from district_model.network.hydraulics import Water
from district_model.network.routing.problem import Indices
from district_model.network.schema import PipeSize, Terrain

# DN, inner diameter in mm and W/(m K) of one pre-insulated steel pipe, from dhnx_addons (J. Nettelstroth, MIT).
STEEL = (
    (20, 21.6, 0.111), (25, 28.5, 0.131), (32, 37.2, 0.142), (40, 43.1, 0.161), (50, 54.5, 0.179), (65, 70.3, 0.201),
    (80, 82.5, 0.211), (100, 107.1, 0.219), (125, 132.5, 0.253), (150, 160.3, 0.287), (200, 210.1, 0.305),
    (250, 263.0, 0.299), (300, 312.7, 0.341),
)  # fmt: skip

# Technikkatalog Wärmeplanung 1.1, tab 42. It prices a pipe by its load, which each DN gets at these conditions.
PRICE_YEAR = 2023
RATED, RATED_GRADIENT = Water(80, 50), 150
MAINS_KW = (50, 100, 250, 1000, 5000, 25_000)
MAINS = {  # EUR/m, E25:J27
    "unpaved": (692, 733, 811, 1006, 1448, 2459),
    "partly_paved": (878, 931, 1030, 1282, 1850, 3151),
    "paved": (1063, 1129, 1250, 1557, 2251, 3843),
}
SERVICE_LENGTH = 15  # m, of the connection whose price is given
SERVICE_LINES = {  # EUR for each kW and for the connection, from its cost curves
    "unpaved": (7.702, 4747.5),
    "partly_paved": (13.161, 9240.7),
    "paved": (13.411, 13_976),
}


class Pipes(NamedTuple):
    """From the smallest. Prices are EUR for a metre of trench with supply and return."""

    dn: Indices
    diameter: FloatArray  # m
    loss_coefficient: FloatArray  # W/(m K) of one pipe
    main_cost: FloatArray
    service_cost: FloatArray

    @classmethod
    def built_in(cls, terrain: Terrain, price_rise: float) -> "Pipes":
        """`price_rise` is the level of prices over that of PRICE_YEAR."""
        dn, millimetres, loss = np.array(STEEL).T
        kw = RATED.capacity(millimetres / 1000, RATED_GRADIENT, np.inf)
        mains = on_power_laws(list(zip(MAINS_KW, MAINS[terrain], strict=True)), kw)
        per_kw, fixed = SERVICE_LINES[terrain]
        service = np.minimum((fixed + per_kw * kw) / SERVICE_LENGTH, mains)  # the curve is for small loads
        return cls(dn.astype(np.int64), millimetres / 1000, loss, price_rise * mains, price_rise * service)

    @classmethod
    def of(cls, rows: Sequence[PipeSize]) -> "Pipes":
        own = [
            (row.dn, row.inner_diameter / 1000, row.loss_coefficient, row.cost, row.service_line_cost)
            for row in sorted(rows, key=lambda row: row.dn)
        ]
        dn, diameter, loss, mains, service = np.array(own, dtype=float).T
        return cls(dn.astype(np.int64), diameter, loss, mains, service)
