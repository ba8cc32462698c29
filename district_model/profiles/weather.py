"""The DWD test reference years 2010, which ship with demandlib."""

import re
from calendar import isleap
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from district_model.study.timeline import Series


@dataclass(frozen=True)
class Weather:
    """The hours of one calendar year in Central European standard time."""

    year: int
    latitude: float
    longitude: float
    temperature: Series  # °C
    wind_speed: Series  # m/s
    direct: Series  # W/m², on the horizontal
    diffuse: Series

    @property
    def irradiance(self) -> Series:
        return self.direct + self.diffuse


@cache
def reference_year(region: int, year: int) -> Weather:
    """The region's weather laid on a calendar year. A leap year repeats 28 February."""
    file = files("demandlib") / "vdi" / "resources_weather" / f"TRY2010_{region:02}_Jahr.dat"
    head, body = file.read_bytes().decode(errors="replace").split("***")
    table = np.loadtxt(body.splitlines())
    if isleap(year):
        table = np.concatenate([table[: 59 * 24], table[58 * 24 :]])
    column = dict(zip(head.strip().splitlines()[-1].split(), table.T, strict=True))
    position = re.findall(r"(\d+)\D{1,2}(\d\d)'[NO]", head)
    latitude, longitude = (int(degrees) + int(minutes) / 60 for degrees, minutes in position)
    return Weather(year, latitude, longitude, column["t"], column["WG"], column["B"], column["D"])
