"""Heat loads for a planner without measurements."""

import numpy as np

from district_model.profiles.weather import Weather
from district_model.study.timeline import Series


def bdew_heat(weather: Weather, building_type: str, building_class: int, windy: bool, annual_kwh: float) -> Series:
    """kW in each hour by the BDEW standard load profile, hot water included."""
    import pandas as pd
    from demandlib.bdew import HeatBuilding

    hours = pd.date_range(f"{weather.year}-01-01", periods=len(weather.temperature), freq="h")
    building = HeatBuilding(
        hours,
        temperature=pd.Series(weather.temperature, index=hours),
        shlp_type=building_type,
        building_class=building_class if building_type in ("efh", "mfh") else 0,
        wind_class=int(windy),
    )
    shape = building.get_normalized_bdew_profile().to_numpy(dtype=float)
    return shape * annual_kwh / shape.sum()


def with_peak(load: Series, peak: float) -> Series:
    """The load raised to the power that gives this peak at the same energy. The order of its steps is kept."""
    shape = load / load.max() if load.min() >= 0 and load.any() else None
    low, high = 0.05, 20.0
    if shape is None or not np.mean(shape**high) <= load.mean() / peak <= np.mean(shape**low):
        raise ValueError(f"a load with a mean of {load.mean():,.0f} kW cannot be shaped to this peak. Check both.")
    for _ in range(60):  # bisection: importing scipy.optimize takes longer than all of this
        power = (low + high) / 2
        low, high = (power, high) if np.mean(shape**power) > load.mean() / peak else (low, power)
    return peak * shape**power
