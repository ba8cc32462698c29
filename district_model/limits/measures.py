"""The units of measure of limits, and how the report shows them."""

from dataclasses import dataclass

from district_model.core.messages import N_, readable


@dataclass(frozen=True)
class Measure:
    unit: str  # its name in the JSON
    number_format: str  # in Excel's notation
    price_unit: str  # of the shadow price, in words
    price_step: float = 1.0  # the report gives the saving for easing a limit by this much
    symbol: str = ""  # follows a value in a message
    per_symbol: float = 1.0  # a message gives the value times this

    @property
    def cell_unit(self) -> str:
        """That of a limit's value in the workbook, where a share is a fraction."""
        return self.symbol if self.per_symbol == 1 else ""

    def text(self, value: float) -> str:
        """
        >>> SHARE.text(2 / 3), TONNES.text(1234.5)
        ('66.67 %', '1,234 t/a')
        """
        return f"{readable(value * self.per_symbol)} {self.symbol}".strip()


SHARE = Measure("share", "0.0 %", N_("EUR/a for each percentage point"), price_step=0.01, symbol="%", per_symbol=100)
TONNES = Measure("t/a", '#,##0.0 "t/a"', N_("EUR/t, the abatement cost"), symbol="t/a")
HOURS = Measure("h/a", '#,##0 "h/a"', N_("EUR/a for each hour"), symbol="h/a")
RATIO = Measure("ratio", '#,##0.00;-#,##0.00;"–"', N_("EUR/a for each tenth"), price_step=0.1)
PLANTS = Measure("plants", "0", "")
RESOURCE = Measure("resource", "#,##0.0", N_("EUR/a for each unit of it"))
SIZE = Measure("size", "#,##0.0", N_("EUR/a for each kW or kWh"))
POWER = Measure("kW", '#,##0.0 "kW"', N_("EUR/a for each kW"), symbol="kW")
ENERGY = Measure("kWh/a", '#,##0, "MWh/a"', N_("EUR/MWh"), price_step=1000, symbol="kWh/a")
COVER = Measure(
    "of the load", "0.0 %", N_("EUR/a for each percentage point"), price_step=0.01, symbol="%", per_symbol=100
)
STARTS = Measure("starts/a", "#,##0", N_("EUR/a for each start"))
