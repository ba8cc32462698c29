"""The page in a real browser."""

import json
import os
import shutil

import pytest

from district_model.cli import main
from tests.maps import ROAD, on_the_road, point
from tests.studies import GAS, GAS_BOILER, WOOD, WOOD_BOILER, grids, save

LABEL = '<b>R&D</b> "1" </script><i>%{x}'


@pytest.fixture
def browser():
    if not shutil.which("chromedriver"):
        pytest.skip("needs Chromium and its driver")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    for argument in ("--headless", "--window-size=1300,900", "--disable-background-networking"):
        options.add_argument(argument)
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # Chromium does not start as root without this
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


@pytest.mark.browser
def test_the_page_draws_zooms_and_keeps_labels_as_text(tmp_path, capsys, browser):
    """A mean of 100 kW from gas at 5 ct: 43,800 EUR/a."""
    from selenium import webdriver
    from selenium.webdriver.support.wait import WebDriverWait

    tables = {"sources": [GAS, WOOD], "transformers": [GAS_BOILER | {"label": LABEL}, WOOD_BOILER]}
    cells = grids([50, 150] * 24, **tables, settings={"name": LABEL}, analyses=[{"label": "CO2", "type": "front"}])
    assert main(["run", str(save(tmp_path / "study.xlsx", cells)), "--html", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["html"] == str(tmp_path / "study_report.html")
    browser.get((tmp_path / "study_report.html").as_uri())
    run = browser.execute_script
    WebDriverWait(browser, 30).until(lambda _: run("return document.querySelector('.sankey-link')"))

    def texts(selector):
        return [
            text.replace("\u200b", "")
            for text in run(f"return [...document.querySelectorAll('{selector}')].map(e => e.textContent)")
        ]

    assert all(LABEL in texts(selector) for selector in ("h1", "td", ".legendtext", ".node-label", ".system title"))
    assert "43,800" in texts("td")
    assert (texts("b, i"), texts(".chart:not(.js-plotly-plot)")) == ([], [])
    chart = browser.find_elements("css selector", ".chart")[-1]
    whole = run("arguments[0].scrollIntoView(); return [...arguments[0].layout.xaxis.range]", chart)
    webdriver.ActionChains(browser).drag_and_drop_by_offset(
        chart.find_element("css selector", ".nsewdrag"), 150, 0
    ).perform()
    zoomed = run("return arguments[0].layout.xaxis.range", chart)
    assert whole[0] < zoomed[0] < zoomed[1] < whole[1]
    assert run("return performance.getEntriesByType('resource').length") == 0
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


@pytest.mark.browser
def test_a_map_zooms_to_scale_without_a_network(tmp_path, browser):
    from selenium import webdriver
    from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
    from selenium.webdriver.support.wait import WebDriverWait

    cells = grids(**on_the_road(tmp_path, ROAD, [point(100, 10, id=LABEL, heat=6e4)]))
    assert main(["run", str(save(tmp_path / "study.xlsx", cells)), "--html"]) == 0
    browser.get((tmp_path / "study_report.html").as_uri())
    run = browser.execute_script
    find = "return [...document.querySelectorAll('.chart')].find(e => e.textContent.includes('pipes and buildings'))"
    chart = WebDriverWait(browser, 30).until(lambda _: run(find))

    def metres_a_pixel():
        axes = "['xaxis', 'yaxis'].map(name => arguments[0]._fullLayout[name])"
        return run(f"return {axes}.map(axis => (axis.range[1] - axis.range[0]) / axis._length)", chart)

    run("arguments[0].scrollIntoView()", chart)
    whole = metres_a_pixel()
    webdriver.ActionChains(browser).scroll_from_origin(ScrollOrigin.from_element(chart), 0, -200).perform()
    WebDriverWait(browser, 10).until(lambda _: metres_a_pixel()[0] < whole[0])
    assert whole[0] == pytest.approx(whole[1], rel=1e-3)
    assert "DN 25" in chart.text
    assert browser.find_elements("css selector", "b, i") == []
    assert run("return performance.getEntriesByType('resource').length") == 0
