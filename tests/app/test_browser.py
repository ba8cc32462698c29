"""A planner's way through the app, in a real browser."""

import subprocess
import sys
from contextlib import contextmanager

import psutil
import pytest
from openpyxl import load_workbook

from tests.app.test_running import are_gone, long_study, until
from tests.report.test_web_page import LABEL, browser  # noqa: F401
from tests.studies import GAS, GAS_BOILER, grids, save

pytestmark = pytest.mark.browser

DROP = """const files = new DataTransfer();
files.items.add(new File(["1"], "Zähler.csv"));
document.body.dispatchEvent(new DragEvent("drop", {dataTransfer: files, bubbles: true, cancelable: true}));"""
CALL_THE_APP = "fetch('/en/quit', {method: 'POST'}).then(() => 'sent', () => 'blocked').then(arguments[0])"


class Page:
    def __init__(self, driver):
        self.driver = driver

    def texts(self, selector):
        """Once there are any."""
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent.trim())"
        return until(lambda: self.driver.execute_script(script, selector))

    def find(self, selector):
        self.texts(selector)
        return self.driver.find_element("css selector", selector)

    def click(self, selector):
        self.driver.execute_script("arguments[0].scrollIntoView({behavior: 'instant'})", self.find(selector))
        self.find(selector).click()

    @contextmanager
    def of_the_app(self, *arguments):
        command = [sys.executable, "-m", "district_model", "app", *arguments, "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app:
            try:
                self.driver.get(app.stdout.readline())
                yield app
            finally:
                app.terminate()


@pytest.fixture
def page(browser):  # noqa: F811
    return Page(browser)


def save_as_excel_does(workbook, fuel):
    cells = grids([50, 150] * 24, sources=[GAS], transformers=[GAS_BOILER | {"label": LABEL, "input": fuel}])
    save(workbook.with_name("4F1A.tmp"), cells).replace(workbook)


def test_from_an_example_to_the_report(page, root, tmp_path):
    """A mean of 100 kW from gas at 5 ct: 43,800 EUR/a."""
    workbook, driver = root / "Wärme #1" / "Wärme #1.xlsx", page.driver
    driver.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)})
    with page.of_the_app(root, "--language", "en") as app:
        assert [one.laddr.ip for one in psutil.Process(app.pid).net_connections() if not one.raddr] == ["127.0.0.1"]
        page.click("#example-starter")
        page.find("#new-name").send_keys("Wärme #1\n")
        page.texts("#check-status[data-state=sound]")
        assert "gas boiler" in page.texts("#drawing title")

        save_as_excel_does(workbook, "gaz")
        assert (page.texts("#mistakes .sheet, #mistakes .cell, #mistakes small"), page.texts("#mistakes .text")) == (
            ["transformers", "C2", LABEL],
            ['there is no bus "gaz". Did you mean "gas"?'],
        )
        assert not page.find("#run").is_enabled()

        save_as_excel_does(workbook, "gas")
        page.texts("#check-status[data-state=sound]")
        assert LABEL in page.texts("#drawing title")
        page.click("#run")
        page.texts("#run-status[data-state=done]")
        page.click("#download-xlsx")
        report = until(lambda: next(tmp_path.glob("*.xlsx"), None))
        assert (report.name, "Summary" in load_workbook(report).sheetnames) == ("Wärme #1_report.xlsx", True)
        assert [entry for entry in driver.get_log("browser") if entry["level"] == "SEVERE"] == []

        driver.switch_to.frame(page.find("#report-frame"))
        page.texts(".sankey-link")
        assert "43,800" in page.texts("td")
        assert driver.execute_script("return origin") == "null"
        assert driver.execute_async_script(CALL_THE_APP) == "blocked"
        driver.switch_to.default_content()

        driver.execute_script(DROP)
        until(lambda: page.texts("#notice span") == ["Copied into the study's folder: Zähler.csv"])
        save_as_excel_does(workbook, "gaz")
        page.texts("#outdated")

        driver.get(page.find("#report-tab").get_attribute("href"))
        page.click("nav a:last-child")
        driver.refresh()
        assert "43,800" in page.texts("td")


def test_an_upload_is_run_stopped_and_left_in_german(page, root, tmp_path):
    with page.of_the_app(root) as app:
        page.click("#language-de")
        page.find("html[lang=de] #upload-files").send_keys(str(long_study(tmp_path)))
        page.click("dialog[open] #upload-submit")
        assert "Kopie" in page.texts("#copied")[0]
        page.click("#run:enabled")
        page.texts("#stop")
        page.driver.refresh()
        until(lambda: any(" of " in text for text in page.texts("#progress small")))  # the workbook is English
        processes = psutil.Process(app.pid).children(recursive=True)
        page.click("#stop")
        assert "bis dahin beste Ergebnis" in page.texts("#run-status[data-state=stopped]")[0]
        assert (root / "long" / "long_report.xlsx").exists()
        assert are_gone(processes)
        page.click("#quit")
        assert (page.texts("#ended:not([hidden]) h1"), app.wait(20)) == (["district-model ist beendet"], 0)
