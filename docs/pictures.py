"""Takes the manual's pictures of the starter, its report and the village: python docs/pictures.py

It needs LibreOffice (soffice) and Poppler (pdftoppm, pdftotext).
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from openpyxl import load_workbook
from openpyxl.styles import Alignment

from district_model.cli import main as district_model

IMAGES = Path(__file__).parent / "images"
WORKBOOK_SHEETS = ("sources", "transformers")
REPORT_SHEETS = ("Summary", "Components", "Operation")
MARGIN_PIXELS = 8


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        study = Path(scratch) / "town.xlsx"
        district_model(["new", str(study)])
        district_model(["run", str(study)])

        workbook = as_pdf(filled_columns_only(study))
        for page, sheet in enumerate(WORKBOOK_SHEETS, start=1):
            photograph(workbook, page, IMAGES / f"workbook-{sheet}.png", dpi=160)

        report = as_pdf(study.with_name("town_report.xlsx"))
        for sheet in REPORT_SHEETS:
            photograph(report, first_page(report, sheet), IMAGES / f"report-{sheet.lower()}.png", dpi=100)

        village = Path(scratch) / "village.xlsx"
        district_model(["new", str(village), "--example", "village"])
        district_model(["run", str(village)])
        report = as_pdf(village.with_name("village_report.xlsx"))
        photograph(report, first_page(report, "Network"), IMAGES / "report-network.png", dpi=120)


def first_page(report: Path, sheet: str) -> int:
    """Each sheet is headed by its name, but for the first."""
    pages = run("pdftotext", "-l", 15, report, "-").decode().split("\f")
    return next((number for number, text in enumerate(pages, start=1) if text.startswith(f"{sheet}\n")), 1)


def filled_columns_only(study: Path) -> Path:
    """A copy that prints as the screen shows it, without the empty columns and the comments."""
    book = load_workbook(study)
    for name in set(book.sheetnames) - set(WORKBOOK_SHEETS):
        del book[name]
    for sheet in book:
        sheet.print_options.headings = sheet.print_options.gridLines = True
        sheet.sheet_properties.pageSetUpPr.fitToPage = False
        sheet.page_setup.scale = 55  # the same for all sheets, and small enough for the widest
        sheet.column_dimensions.clear()
        for header, *cells in sheet.columns:
            for cell in (header, *cells):
                cell.alignment = Alignment(horizontal="center", vertical="center", wrap_text=True)
            column = sheet.column_dimensions[header.column_letter]
            column.hidden = header.value == "comment" or all(cell.value is None for cell in cells)
            column.width = 3 + max(len(text) for text in (*header.value.split(), *(str(c.value) for c in cells)))
    copy = study.with_name("filled.xlsx")
    book.save(copy)
    return copy


def as_pdf(workbook: Path) -> Path:
    profile = f"-env:UserInstallation={(workbook.parent / 'profile').as_uri()}"
    run("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", workbook.parent, workbook)
    return workbook.with_suffix(".pdf")


def photograph(pdf: Path, page: int, picture: Path, dpi: int) -> None:
    """One page, without its footer and its white borders."""
    render = ("pdftoppm", "-f", page, "-l", page, "-r", dpi, "-singlefile")
    _, size, _, pixels = run(*render, "-gray", pdf).split(b"\n", 3)
    width, height = map(int, size.split())
    above_footer = np.frombuffer(pixels, np.uint8).reshape(height, width)[: height - int(0.65 * dpi)]
    rows, columns = np.nonzero(above_footer < 255)
    left, top = columns.min() - MARGIN_PIXELS, rows.min() - MARGIN_PIXELS
    crop = ("-x", left, "-y", top, "-W", columns.max() + MARGIN_PIXELS - left, "-H", rows.max() + MARGIN_PIXELS - top)
    run(*render, *crop, "-png", pdf, picture.with_suffix(""))


def run(*command: object) -> bytes:
    return subprocess.run([str(part) for part in command], check=True, capture_output=True).stdout


if __name__ == "__main__":
    main()
