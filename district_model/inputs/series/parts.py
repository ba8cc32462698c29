"""The tables within one file: side by side, or one for each meter in long format."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import timedelta, tzinfo
from itertools import pairwise

from district_model.core.messages import tr, written
from district_model.core.timeline import HOUR
from district_model.inputs.bounds import refusal
from district_model.inputs.series.header import Header, is_aside
from district_model.inputs.series.layout import Kind, Layout, is_sum, kind_of, sample
from district_model.inputs.series.stamps import ParsedTimestamp
from district_model.inputs.series.time_columns import TimeColumns, find_time_columns, partial_times
from district_model.inputs.workbook import cells

LEAST_REPEATED = 1 / 3  # of the stamps, for a table to be in long format. The change of the clock repeats far fewer.
MOST_LEFT = 0.75  # of the repeats, once a column that names the meters is taken into account


@dataclass(frozen=True)
class Part:
    layout: Layout  # with its own rows alone
    series: list[int]
    times: TimeColumns | None = None
    stamps: tuple[ParsedTimestamp | None, ...] = ()
    key: str = ""  # the meter, in long format
    unread: tuple[int, ...] = ()  # lines of sums among the data

    def name_for(self, column: str) -> str:
        if not self.key:
            return column
        return self.key if len(self.series) == 1 else f"{self.key}: {column}"

    def checked_stamps(self) -> list[ParsedTimestamp]:
        assert self.times
        for stamp, (line, row) in zip(self.stamps, self.layout.body, strict=True):
            if stamp is None:
                faulty = (at for at in self.times.positions if kind_of(row[at]) not in (Kind.STAMP, Kind.NUMBER))
                at = next(faulty, self.times.positions[0])
                is_header = all(kind_of(row[at]) is Kind.TEXT for at in (self.times.dates[0], self.series[0]))
                another = tr("another table begins here. Put each into a file or sheet of its own.")
                raise refusal(self.layout.grid.address(line, at), another if is_header else self.why_no_stamp(row[at]))
        return list(filter(None, self.stamps))

    @staticmethod
    def why_no_stamp(cell: object) -> str:
        if isinstance(cell, cells.Unreadable):
            return cell.cause
        if cell is None:
            return tr("the row has values but no stamp. Give its date and time.")
        return tr('"{text}" is no date and time. Write it as in 2021-12-31 23:00.', text=cell)

    def of_rows(self, rows: list[int]) -> "Part":
        body, stamps = [self.layout.body[at] for at in rows], tuple(self.stamps[at] for at in rows)
        return replace(self, layout=replace(self.layout, body=body), stamps=stamps)


def find_parts(layout: Layout, header: Header, zone: tzinfo | None) -> tuple[list[Part], str]:
    """With the reason why there are several. `zone` is the one that the planner gives."""
    times = find_time_columns(layout, header)
    taken = {at for one in times for at in one.positions} if times else set(partial_times(layout, header))
    series = [at for at in layout.positions(Kind.NUMBER) if at not in taken]
    if not times:
        return [Part(layout, series)], ""
    beside = _side_by_side(layout, header, times, series, zone)
    if len(beside) > 1:
        lengths = tr(" and ").join(written(len(part.stamps), ",") for part in beside)
        cause = tr(
            "it holds {count} tables side by side, whose time columns have different steps or spans ({lengths} rows).",
            count=len(beside),
            lengths=lengths,
        )
        return beside, cause
    return _by_meter(beside[0], header)


def _side_by_side(
    layout: Layout, header: Header, times: list[TimeColumns], series: list[int], zone: tzinfo | None
) -> list[Part]:
    """A column of stamps begins another table if it stands between series, and its stamps are other ones."""
    if len(times) == 1:
        return [_part(layout, times[0], series)]
    real = [at for at in series if not is_aside(layout, header, at)] or series
    groups = [[times[0]]]
    for earlier, later in pairwise(times):
        is_apart = any(earlier.positions[-1] < at < later.positions[-1] for at in real)
        has_own = bool(real) and (real[-1] > later.positions[-1] or real[0] < times[0].positions[0])
        varies = len({cell for at in later.positions for cell in sample(layout.column(at))}) > 1
        if is_apart and has_own and varies:
            groups.append([])
        groups[-1].append(later)
    chosen = [_best(group, layout, header, zone) for group in groups]
    if len(chosen) > 1 and len({tuple(one.stamps([row for _, row in layout.body])) for one in chosen}) == 1:
        groups, chosen = groups[:1], chosen[:1]
    # Each table ends where the next begins, or with its own stamps if it puts the values first.
    stamps_last = len(groups) > 1 and real[-1] < groups[-1][0].positions[-1]
    edges = (
        [group[-1].positions[-1] for group in groups[:-1]] if stamps_last else [g[0].positions[0] for g in groups[1:]]
    )
    spans = pairwise([-1, *edges, len(layout.kinds)])
    return [_part(layout, one, [at for at in series if a < at < b]) for one, (a, b) in zip(chosen, spans, strict=True)]


def _best(group: list[TimeColumns], layout: Layout, header: Header, given: tzinfo | None) -> TimeColumns:
    """Of several stamps in a row: one that varies, the start of the step, and in the zone that is surest."""
    rows = [row for _, row in layout.body[:200]]
    stamps = {times: list(times.stamps(rows)) for times in group}
    most = max(len(set(own)) for own in stamps.values())
    varying = [times for times in group if 3 * len(set(stamps[times])) >= 2 * most]
    first, *others = [times for times in varying if times.side(header) != "end"] or varying

    def minutes(times: TimeColumns) -> list[timedelta | None]:
        return [stamp.clock % HOUR if stamp else None for stamp in stamps[times]]

    def doubt(times: TimeColumns) -> tuple[bool, bool]:
        zone = times.named_zone(header)
        if given:
            return zone != given, False
        has_offsets = any(stamp and stamp.zone is not None for stamp in stamps[times])
        return not has_offsets and (zone is None or zone.utcoffset(None) is None), zone is None

    return min([first, *(times for times in others if minutes(times) == minutes(first))], key=doubt)


def _part(layout: Layout, times: TimeColumns, series: list[int]) -> Part:
    """Without the rows that are empty in its columns, or hold only a remark or a sum."""
    stamps = tuple(times.stamps([row for _, row in layout.body]))
    kept, sums = [], []
    for at, (stamp, (line, row)) in enumerate(zip(stamps, layout.body, strict=True)):
        if stamp is not None:
            kept.append(at)
        elif is_sum([row[position] for position in times.positions]):
            sums.append(line)
        elif any(kind_of(row[position]) is not Kind.EMPTY for position in series):
            kept.append(at)
    return Part(layout, series, times, stamps, unread=tuple(sums)).of_rows(kept)


def _by_meter(part: Part, header: Header) -> tuple[list[Part], str]:
    """Where the stamps repeat, the columns of names and numbers that tell the repeats apart."""
    assert part.times
    layout = part.layout

    def repeats(keys: list[int]) -> int:
        rows = zip(part.stamps, layout.body, strict=True)
        return len(part.stamps) - len({(stamp, *(row[at] for at in keys)) for stamp, (_, row) in rows})

    if (left := repeats([])) <= LEAST_REPEATED * len(part.stamps):
        return [part], ""
    asides = [at for at in part.series if is_aside(layout, header, at)]
    numbered = [at for at in part.series[:-1] if at not in asides and header.titles[at].unit is None]
    candidates = [at for at in (*layout.positions(Kind.TEXT), *asides, *numbered) if at not in part.times.positions]
    candidates = [at for at in candidates if 2 * len(set(layout.column(at))) <= len(part.stamps)]
    keys: list[int] = []
    while left > LEAST_REPEATED * len(part.stamps):
        left_with = {at: repeats([*keys, at]) for at in candidates}
        best = min(left_with, key=left_with.__getitem__, default=None)
        if best is None or left_with[best] >= MOST_LEFT * left:
            return [part], ""
        keys.append(best)
        left = left_with[best]
    rows = defaultdict(list)
    for at, (_, row) in enumerate(layout.body):
        rows[" ".join("-" if row[key] is None else cells.text(row[key]) for key in sorted(keys))].append(at)
    series = [at for at in part.series if at not in (*keys, *asides)]
    names = tr(" and ").join(header.titles[key].name for key in sorted(keys))
    if len(rows) == 2:
        cause = tr("every stamp is there twice, once for each value of {names}.", names=names)
    else:
        cause = tr(
            "every stamp is there up to {count} times, once for each value of {names}.", count=len(rows), names=names
        )
    return [replace(part.of_rows(own), series=series, key=key) for key, own in rows.items()], cause
