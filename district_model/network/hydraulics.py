"""Water in a pair of pipes."""

from dataclasses import dataclass

import numpy as np

from district_model.core.timeline import FloatArray

ROUGHNESS = 0.045e-3  # m, of steel
HEAT_CAPACITY = 4.19  # kJ/(kg K)
LAMINAR_UP_TO = 2300  # Reynolds number
BAR = 1e5  # Pa
WINTER_UP_TO = 200  # buildings


def simultaneity(buildings: FloatArray) -> FloatArray:
    """The share of their peaks that fall together (Winter et al. 2001). It is held beyond the fit's range.

    >>> simultaneity(np.array([1, 10, 50, 200, 5000])).round(2).tolist()
    [1.0, 0.97, 0.74, 0.5, 0.5]
    """
    return np.minimum(0.4497 + 0.5512 / (1 + (np.minimum(buildings, WINTER_UP_TO) / 53.84) ** 1.7627), 1.0)


@dataclass(frozen=True)
class Water:
    """At the mean of supply and return. Diameters are in m."""

    supply_c: float
    return_c: float

    @property
    def density(self) -> float:
        """kg/m³, by Kell's formula."""
        t = (self.supply_c + self.return_c) / 2
        terms = 999.83952, 16.945176, -7.9870401e-3, -46.170461e-6, 105.56302e-9, -280.54253e-12
        return sum(term * t**power for power, term in enumerate(terms)) / (1 + 16.87985e-3 * t)

    @property
    def viscosity(self) -> float:
        """m²/s, by Vogel's equation."""
        return 2.414e-5 * 10 ** (247.8 / ((self.supply_c + self.return_c) / 2 + 133.15)) / self.density

    @property
    def kw_per_flow(self) -> float:
        """The heat that 1 m³/s carries."""
        return self.density * HEAT_CAPACITY * (self.supply_c - self.return_c)

    def velocity(self, kw: FloatArray, diameter: FloatArray) -> FloatArray:
        return kw / self.kw_per_flow / (np.pi * diameter**2 / 4)

    def gradient(self, kw: FloatArray, diameter: FloatArray) -> FloatArray:
        """Pa/m in one pipe, by Darcy and Weisbach, with the friction of Colebrook or of laminar flow."""
        velocity = self.velocity(kw, diameter)
        reynolds = np.maximum(velocity * diameter / self.viscosity, 1e-9)
        root = np.full(np.shape(reynolds), 7.0)  # 1 / √friction
        for _ in range(20):
            root = -2 * np.log10(ROUGHNESS / (3.71 * diameter) + 2.51 * root / np.maximum(reynolds, LAMINAR_UP_TO))
        friction = np.where(reynolds > LAMINAR_UP_TO, root**-2, 64 / reynolds)
        return friction / diameter * self.density * velocity**2 / 2

    def capacity(self, diameter: FloatArray, max_gradient: float, max_velocity: float) -> FloatArray:
        """kW. At a given gradient, Colebrook's equation gives the velocity outright."""
        scale = np.sqrt(2 * diameter * max_gradient / self.density)  # velocity · √friction
        velocity = -2 * scale * np.log10(ROUGHNESS / (3.71 * diameter) + 2.51 * self.viscosity / (diameter * scale))
        return np.minimum(velocity, max_velocity) * np.pi * diameter**2 / 4 * self.kw_per_flow
