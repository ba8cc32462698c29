"""What a check has found, as JSON. docs/reference/api.md describes the keys."""

import re
from collections.abc import Sequence
from typing import Any

from district_model.core.issues import InputError
from district_model.core.language import language
from district_model.core.names import shown_label
from district_model.study.study import Study

CELL = r"([^!:]+)!([A-Z]{1,3}\d+)\b"
PLACE_AND_TEXT = re.compile(rf"(?P<place>{CELL} \(.*?\)[^:]*|.*?): (?P<text>.*)", re.DOTALL)  # a label may hold a colon


def sound_json(studies: Sequence[Study]) -> dict[str, Any]:
    warnings = dict.fromkeys(warning for study in studies for warning in study.warnings)
    return {
        "language": language().code,
        "mistakes": [],
        "warnings": [_warning(warning) for warning in warnings],
        "scenarios": {study.scenario: study.description for study in studies},
        "files": {file: digest for study in studies for file, digest in study.files.items()},
        "drawing": _drawing(studies[0]) if studies else None,
    }


def refused_json(error: InputError) -> dict[str, Any]:
    return sound_json([]) | {
        "mistakes": [_issue(shown_label(issue.place), issue.text) for issue in error.problems],
        "files": dict(error.sound_part.files) if error.sound_part else {},
        "drawing": _drawing(error.sound_part),
    }


def _drawing(study: Study | None) -> str | None:
    from district_model.report.html.system import study_drawing  # slow to import

    return study_drawing(study) if study and study.components else None


def _warning(warning: str) -> dict[str, str | None]:
    """
    >>> _warning("sources!D7 (gas: old): it is high: 50.")
    {'place': 'sources!D7 (gas: old)', 'sheet': 'sources', 'cell': 'D7', 'text': 'it is high: 50.'}
    """
    parts = PLACE_AND_TEXT.match(warning)
    return _issue(parts["place"], parts["text"]) if parts else _issue("", warning)


def _issue(place: str, text: str) -> dict[str, str | None]:
    address = re.match(CELL, place)
    sheet, cell = address.groups() if address else (None, None)
    return {"place": place, "sheet": sheet, "cell": cell, "text": text}
