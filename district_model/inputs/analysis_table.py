"""The table of questions that take many runs."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated, ClassVar, Final, Literal

from district_model.components.component import SIZED
from district_model.core.columns import Column, Labels, Numbers, Row
from district_model.core.issues import InputIssue
from district_model.core.messages import tr
from district_model.core.names import BASE

FRONT, SWEEP, TORNADO, THRESHOLD = ("front",), ("sweep",), ("tornado",), ("threshold",)
STRESS, ROBUST, ALTERNATIVES, BUILD_OUT = ("stress",), ("robust",), ("alternatives",), ("build_out",)
COMPARE, FLEET = ("compare",), ("fleet",)
ON_A_CELL = SWEEP + TORNADO + THRESHOLD
FRONT_LIMITS = {"emissions": "co2", "renewable_share": "renewable_share", "grid_peak": "peak"}
REOPTIMISED: Final = "anew"  # the choices of the column design
FIXED: Final = "held"
OF_UNITS = ("grid_peak", "capacity", "energy", "full_load_hours")


class Analysis(Row):
    """A question that takes many runs: a trade-off, a sensitivity, a stress test, alternatives or a build-out."""

    sheet: ClassVar[str] = "analyses"
    type: Annotated[
        Literal[
            "front",
            "sweep",
            "tornado",
            "threshold",
            "stress",
            "robust",
            "alternatives",
            "build_out",
            "compare",
            "fleet",
        ],
        Column("The question to answer. All tornado rows of one scenario and figure make one chart."),
    ]
    scenario: Annotated[str, Column("The scenario that the analysis starts from.", refers_to=("scenarios",))] = BASE
    figure: Annotated[
        Literal[
            "total_cost", "lcoe", "emissions", "renewable_share", "investment", "npv", "profit", "funding_gap",
            "grid_peak", "capacity", "energy", "full_load_hours", "connected", "network_saving",
        ]
        | None,
        Column(
            "The result to follow. Empty: emissions for a front, else total_cost.", only_for=FRONT + ON_A_CELL + COMPARE
        ),
    ] = None  # fmt: skip
    units: Annotated[
        Labels,
        Column(
            "The components that the figure is of, that fail in a stress test, or that are compared or varied.",
            refers_to=SIZED,
            only_for=FRONT + ON_A_CELL + STRESS + ALTERNATIVES + COMPARE,
            needed_by=COMPARE,
        ),
    ] = ()
    row: Annotated[
        str | None,
        Column("The label of the row to vary, or the word settings.", only_for=ON_A_CELL, needed_by=SWEEP + THRESHOLD),
    ] = None
    column: Annotated[
        str | None, Column("Name the column or setting to vary.", only_for=ON_A_CELL, needed_by=SWEEP + THRESHOLD)
    ] = None
    low: Annotated[
        float | None,
        Column(
            "The least value to try, in the unit of the varied column's header, or of a front's figure. A tornado "
            "without low and high takes the catalogue's uncertainties.",
            only_for=FRONT + ON_A_CELL,
            needed_by=THRESHOLD,
        ),
    ] = None
    high: Annotated[
        float | None,
        Column(
            "The greatest value to try, in the same unit as low.",
            only_for=FRONT + ON_A_CELL,
            needed_by=THRESHOLD,
        ),
    ] = None
    points: Annotated[
        int,
        Column(
            "How many values to try from low to high, both included.", at_least=2, at_most=1000, only_for=FRONT + SWEEP
        ),
    ] = 6
    values: Annotated[
        Numbers, Column("The values to try, as in 1; 2; 5. Give these instead of low and high.", only_for=FRONT + SWEEP)
    ] = ()
    relative: Annotated[
        bool,
        Column("Write yes if the values multiply the cell: 2 doubles it. A series needs this.", only_for=ON_A_CELL),
    ] = False
    design: Annotated[
        Literal["anew", "held", "both"] | None,
        Column(
            "anew re-optimises the sizes, and held keeps them fixed. Empty: both, or anew for a threshold.",
            only_for=ON_A_CELL,
        ),
    ] = None
    target: Annotated[
        float | None,
        Column("The value of the figure whose crossing is sought.", only_for=THRESHOLD, needed_by=THRESHOLD),
    ] = None
    slack: Annotated[
        float,
        Column(
            "The share by which an alternative design may cost more than the best.",
            above=0,
            at_most=1,
            only_for=ALTERNATIVES,
        ),
    ] = 0.05
    scenarios: Annotated[
        Labels,
        Column(
            "The scenarios that stand for other years, or for the stages in their order, separated by commas.",
            refers_to=("scenarios",),
            only_for=STRESS + ROBUST + BUILD_OUT,
            needed_by=ROBUST + BUILD_OUT,
        ),
    ] = ()
    weights: Annotated[
        Numbers,
        Column(
            "How much each of the scenarios counts, as in 3; 1. Empty: all count the same.", above=0, only_for=ROBUST
        ),
    ] = ()
    years: Annotated[
        Numbers,
        Column("The year in which each stage begins, as in 2027; 2032.", only_for=BUILD_OUT, needed_by=BUILD_OUT),
    ] = ()
    fleet: Annotated[
        str | None,
        Column("The fleet to run under each control.", refers_to=("fleets",), only_for=FLEET, needed_by=FLEET),
    ] = None
    start: Annotated[
        date | None,
        Column("The first day of the fleet's run; its year is ignored. Empty: the coldest days.", only_for=FLEET),
    ] = None
    days: Annotated[
        int, Column("The number of days for which the fleet runs.", at_least=1, at_most=31, only_for=FLEET)
    ] = 7

    @property
    def watched(self) -> str:
        return self.figure or ("emissions" if self.type == "front" else "total_cost")

    @property
    def designs(self) -> tuple[Literal["anew", "held"], ...]:
        design = self.design or (REOPTIMISED if self.type == "threshold" else "both")
        return (REOPTIMISED, FIXED) if design == "both" else (design,)

    def check(self) -> Iterator[InputIssue]:
        yield from super().check()
        count = len(self.scenarios)
        if self.type == "front" and self.watched not in FRONT_LIMITS:
            figures = ", ".join(FRONT_LIMITS)
            yield self.issue("figure", tr("a front is of one of: {figures}.", figures=figures))
        if self.watched in OF_UNITS and not self.units:
            yield self.issue("units", tr("name the components whose {watched} is wanted.", watched=self.watched))
        if self.type == "tornado" and (self.states("low") or self.states("high")):
            for name in (name for name in ("row", "column", "low", "high") if not self.states(name)):
                yield self.issue(name, tr("a tornado with a range of its own needs row, column, low and high."))
        if self.type == "sweep" and not self.values and None in (self.low, self.high):
            yield self.issue("values", tr("a sweep needs values, or low and high."))
        if self.values and any(map(self.states, ("low", "high", "points"))):
            yield self.issue("points", tr("values stands in place of low, high and points. Keep one or the other."))
        if self.low is not None and self.high is not None and self.low >= self.high:
            yield self.issue("low", tr("low is not below high. Correct one of them."))
        if self.weights and len(self.weights) != count:
            yield self.issue("weights", tr("weights needs one number for each of the {count} scenarios.", count=count))
        if self.years and (len(self.years) != count or sorted(set(self.years)) != list(self.years)):
            yield self.issue("years", tr("give a rising year for each of the {count} stages.", count=count))
