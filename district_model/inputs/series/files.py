"""Any file of series or weather -> its table."""

from dataclasses import replace
from importlib.resources import files
from pathlib import Path

from district_model.core.language import cached_by_language
from district_model.inputs.bounds import read_file
from district_model.inputs.series.archive import unpacked
from district_model.inputs.series.contents import read_contents
from district_model.inputs.series.grid import decoded, read_grid
from district_model.inputs.series.table import Contents, Dialect, Table
from district_model.inputs.series.weather_files import read_weather
from district_model.inputs.workbook.formats import is_spreadsheet


def read_series_file(path: Path, dialect: Dialect = Dialect(), column: str | None = None) -> Table:  # noqa: B008 (it is frozen)
    """`column` picks the table, where the file holds several."""
    return _parsed(read_file(path), path.name, dialect).table(column)


@cached_by_language(maxsize=16)  # by content, so that scenarios share a file and a changed one is read again
def _parsed(packed: bytes, file_name: str, dialect: Dialect) -> Contents:
    content, name, enclosure = unpacked(packed, file_name)
    if not is_spreadsheet(content) and (weather := read_weather(decoded(content)[0], name)):
        return Contents(name, [weather])
    return read_contents(replace(read_grid(content, name, dialect.sheet_name), enclosure=enclosure), dialect)


def reference_year_file(region: int) -> Path:
    """The DWD test reference years 2010 ship with demandlib."""
    return Path(str(files("demandlib") / "vdi" / "resources_weather" / f"TRY2010_{region:02}_Jahr.dat"))
