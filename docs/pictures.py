"""Follows the tutorial in each language, in the app, and takes the manual's pictures: python docs/pictures.py [FOLDER]

It fails where a step does not work, or where the report does not say what the tutorial quotes.
It needs the extra ci, Chromium with its driver, LibreOffice (soffice) and Poppler (pdftoppm, pdftotext).
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

from openpyxl import load_workbook
from PIL import Image, ImageOps
from selenium import webdriver
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.support.wait import WebDriverWait
from tutorial_steps import check_quote, type_in

from district_model.core.language import ENGLISH, LANGUAGES
from district_model.core.names import word

DOCS = Path(__file__).parent
TUTORIALS = {"en": (DOCS / "start" / "tutorial.md", "Town"), "de": (DOCS / "de" / "tutorial.md", "Dorf")}
TYPING_MISTAKES = {"en": ("| wood | heat |", "| wod | heat |"), "de": ("| Holz | Wärme |", "| Hols | Wärme |")}
MAPS = [DOCS.parent / "input_excel" / f"village_{name}.geojson" for name in ("streets", "buildings")]
LOCALES = {"en": "en_US.UTF-8", "de": "de_DE.UTF-8"}  # LibreOffice takes the marks in numbers from these
PATIENCE = 300  # seconds
MARGIN = 8  # pixels
NEUTRAL_FOLDER = """const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
while (walker.nextNode()) walker.currentNode.data = walker.currentNode.data.replace(arguments[0], "…");"""


def main(images: Path) -> None:
    for code in TUTORIALS:
        (images / code).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as scratch, opened_app(Path(scratch), code) as app:
            follow_the_tutorial(app, code, images / code)


def follow_the_tutorial(app: "App", code: str, images: Path) -> None:
    page, name = TUTORIALS[code]
    _, _, first_run, _, wood, *village, last_run, _ = re.split(r"^## ", page.read_text(encoding="utf-8"), flags=re.M)
    workbook = app.folder / name / f"{name}.xlsx"
    report = workbook.with_stem(f"{name}_report")

    app.photograph("body", images / "app-start.png")
    app.click("#example-starter")
    app.find("#new-name").send_keys(f"{name}\n")
    app.find("#check-status[data-state=sound]")
    app.photograph("body", images / "app-study.png")
    for sheet in ("sources", "transformers"):
        pdf = as_pdf(one_sheet(workbook, word(sheet, spoken=LANGUAGES[code]), app.scratch), code, app.scratch)
        save(trimmed(rendered(pdf, 1, dpi=220)), images / f"workbook-{sheet}.png")

    check_quote(first_run, app.run())
    if code == ENGLISH:
        photograph_sheets(as_pdf(report, code, app.scratch), ("Summary", "Components", "Operation"), images)

    starter = workbook.read_bytes()
    type_in(workbook, wood.replace(*TYPING_MISTAKES[code]))
    app.photograph("section:has(#mistakes)", images / "app-mistake.png")
    workbook.write_bytes(starter)
    app.find("#add-files").send_keys("\n".join(map(str, MAPS)))
    type_in(workbook, "".join([wood, *village]))
    app.find("#check-status[data-state=sound]")
    check_quote(last_run, app.run())

    pdf = as_pdf(report, code, app.scratch)
    save(side_by_side([rendered(pdf, number, dpi=90) for number in (1, 2, 3, 4)]), images / "report-council.png")
    if code == ENGLISH:
        photograph_sheets(pdf, ("Network",), images)


class App:
    def __init__(self, browser: webdriver.Chrome, scratch: Path) -> None:
        self.browser, self.scratch, self.folder = browser, scratch, scratch / "district-model"

    def find(self, selector: str) -> WebElement:
        return WebDriverWait(self.browser, PATIENCE).until(lambda page: page.find_element("css selector", selector))

    def click(self, selector: str) -> None:
        self.browser.execute_script("arguments[0].click()", self.find(selector))

    def run(self) -> str:
        """Returns the text of the report."""
        self.click("#run:enabled")
        self.find("#run-status[data-state=running]")
        self.find("#run-status[data-state=done]")
        self.browser.switch_to.frame(self.find("#report-frame"))
        self.find(".sankey-link")
        text = self.find("body").text
        self.browser.switch_to.default_content()
        return text

    def photograph(self, selector: str, picture: Path) -> None:
        self.browser.execute_script("scrollTo({top: 0, behavior: 'instant'})")
        element = self.find(selector)
        self.browser.execute_script(NEUTRAL_FOLDER, str(self.scratch))
        save(Image.open(BytesIO(element.screenshot_as_png)), picture)


@contextmanager
def opened_app(scratch: Path, code: str) -> Iterator[App]:
    options = webdriver.ChromeOptions()
    for argument in ("--headless", "--window-size=1200,1150", "--hide-scrollbars", "--disable-background-networking"):
        options.add_argument(argument)
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # Chromium does not start as root without this
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as browser:
        app = App(browser, scratch.resolve())
        command = [sys.executable, "-m", "district_model", "app", app.folder, "--language", code, "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                browser.get(server.stdout.readline())
                yield app
            finally:
                server.terminate()


def one_sheet(workbook: Path, title: str, scratch: Path) -> Path:
    """A copy that prints the first columns of that sheet as the screen shows them."""
    book = load_workbook(workbook)
    sheet = book.active = book[title]
    for other in (other for other in book if other is not sheet):
        other.sheet_state = "hidden"
    sheet.print_options.headings = sheet.print_options.gridLines = True
    sheet.print_area = "A1:J4"
    book.save(copy := scratch / "sheet.xlsx")
    return copy


def photograph_sheets(report: Path, sheets: tuple[str, ...], images: Path) -> None:
    """The first page of each, which is headed by its name."""
    pages = run("pdftotext", "-l", 20, report, "-").decode().split("\f")
    for sheet in sheets:
        number = next(at for at, text in enumerate(pages, start=1) if text.startswith(f"{sheet}\n"))
        page = rendered(report, number, dpi=100)
        save(trimmed(page.crop((0, 0, page.width, page.height - 65))), images / f"report-{sheet.lower()}.png")


def as_pdf(workbook: Path, code: str, scratch: Path) -> Path:
    profile = f"-env:UserInstallation={(scratch / 'profile').as_uri()}"
    run("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", scratch, workbook, LC_ALL=LOCALES[code])
    return scratch / f"{workbook.stem}.pdf"


def rendered(pdf: Path, page: int, dpi: int) -> Image.Image:
    return Image.open(BytesIO(run("pdftoppm", "-f", page, "-l", page, "-r", dpi, "-singlefile", pdf)))


def trimmed(page: Image.Image) -> Image.Image:
    return ImageOps.expand(page.crop(ImageOps.invert(page).getbbox()), MARGIN, "white")


def side_by_side(pages: list[Image.Image]) -> Image.Image:
    framed = [ImageOps.expand(page, MARGIN, "#D9D9D9") for page in pages]
    row = Image.new("RGB", (sum(page.width for page in framed), framed[0].height))
    for at, page in enumerate(framed):
        row.paste(page, (at * page.width, 0))
    return row


def save(picture: Image.Image, path: Path) -> None:
    picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path, optimize=True)


def run(*command: object, **environment: str) -> bytes:
    arguments = [str(part) for part in command]
    return subprocess.run(arguments, check=True, capture_output=True, env=os.environ | environment).stdout


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else DOCS / "images")
