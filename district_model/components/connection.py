"""The grid connection that sources and exports may share."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from district_model.core.columns import Column
from district_model.core.issues import InputIssue
from district_model.core.messages import tr

if TYPE_CHECKING:
    from district_model.components.export.schema import Export
    from district_model.components.source.schema import Source
    from district_model.study.study import Study

CONNECTION = Column(
    "The sources that are the grid connection which it passes, and whose size it shares.",
    refers_to=("sources",),
    follows="market",
)


def check_connection(
    study: "Study", user: "Source | Export", peers: "Sequence[Source | Export]"
) -> Iterator[InputIssue]:
    """`peers` are those that pass connections in the same direction."""
    named = set(user.connection)
    for gate in (source for source in study.sources if source.label in named):
        if not gate.has_size or gate.derating_columns or gate.connection:
            text = tr(
                '"{label}" is no connection. One has a size, but no profile, availability, outages or connection.',
                label=gate.label,
            )
            yield user.issue("connection", text)
    overlapping = (peer for peer in peers if named & set(peer.connection) and named != set(peer.connection))
    if other := next(overlapping, None):
        yield user.issue(
            "connection", tr('"{label}" shares only a part of these. Name the same in both.', label=other.label)
        )
