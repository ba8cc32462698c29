"""The app answers only its own page, and keeps to its folder."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.app.conftest import client_of
from tests.studies import BASIC, grids, save


def test_the_token_becomes_a_cookie_and_leaves_the_address(stranger):
    response = stranger.get("/?token=secret")
    assert response.location == "/en/"
    assert response.headers["Set-Cookie"] == "district-model-8123=secret; HttpOnly; Path=/; SameSite=Strict"
    assert stranger.get("/en/").status_code == 200


@pytest.mark.parametrize("address", ["/", "/?token=", "/?token=secreö", "/en/?token=secret", "/static/app.js", "/none"])
def test_nothing_is_shown_without_the_token(stranger, root, address):
    response = stranger.get(address)
    assert (response.status_code, "Set-Cookie" in response.headers, str(root) in response.text) == (403, False, False)


def test_no_action_is_taken_without_the_token(stranger, desk, town):
    rules = [rule for rule in stranger.application.url_map.iter_rules() if "POST" in rule.methods]
    addresses = [rule.build({"language": "en", "name": "town/town.xlsx", "what": "folder"}, False)[1] for rule in rules]
    assert "/en/quit" in addresses
    assert {stranger.post(address).status_code for address in addresses} == {403}
    assert (desk.runs, desk.is_leaving.is_set()) == ({}, False)


@pytest.mark.parametrize(
    "header",
    [
        {"HTTP_HOST": "other.invalid:8123"},
        {"HTTP_HOST": "127.0.0.1:8124"},
        {"HTTP_ORIGIN": "http://127.0.0.1:8124"},
        {"HTTP_ORIGIN": "null"},  # that of the sandboxed report
        {"HTTP_SEC_FETCH_SITE": "same-site"},
        {"HTTP_SEC_FETCH_SITE": "cross-site"},
    ],
)
def test_another_page_is_refused_even_with_the_token(desk, header):
    client = client_of(desk)
    client.application.config["SERVER_NAME"] = None
    own = {"HTTP_HOST": "127.0.0.1:8123", "HTTP_ORIGIN": "http://127.0.0.1:8123"}
    codes = [client.get("/?token=secret", environ_overrides=own | more).status_code for more in (header, {})]
    assert codes == [403, 302]


def test_an_action_needs_its_origin(client, desk):
    origin = client.environ_base.pop("HTTP_ORIGIN")
    assert (client.get("/en/").status_code, client.post("/en/quit").status_code) == (200, 403)
    client.post("/en/quit", headers={"Origin": origin}).close()
    assert desk.is_leaving.is_set()


def test_no_path_leaves_the_folder(client, root, town):
    outside = save(root.parent / "secret.xlsx", grids(**BASIC))
    for page in (root.parent / "secret_report.html", root / "link_report.html"):
        page.write_text("secret")
    (root / "link.xlsx").symlink_to(outside)
    (root / "up").symlink_to(root.parent)
    town.with_name("town_report.html").symlink_to(root.parent / "secret_report.html")
    names = ["../secret.xlsx", "%2e%2e/secret.xlsx", str(outside), "link.xlsx", "up/secret.xlsx", "a%00.xlsx"]
    for name in [*names, "link_report.html"]:
        read = [client.get(f"/en/{page}/{name}", follow_redirects=True) for page in ("study", "download/html")]
        done = [client.post(f"/en/{action}/{name}", follow_redirects=True) for action in ("run", "open/folder", "add")]
        assert [response.status_code for response in read + done] == [404] * 5, name
    assert client.get("/en/report/town/town.xlsx").status_code == 404
    assert client.get("/en/").text.count('class="entry" href') == 1


def test_the_report_is_sandboxed_and_the_page_runs_only_its_own_script(client, town):
    town.with_name("town_report.html").write_text("<p>report")
    sandbox = client.get("/en/report/town/town.xlsx").headers["Content-Security-Policy"].split(";")[0]
    assert sandbox == "sandbox allow-scripts allow-modals"
    with client.get("/en/download/html/town/town.xlsx") as download:
        assert download.headers["Content-Disposition"] == "attachment; filename=town_report.html"
    assert "script-src 'self';" in client.get("/en/").headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("option", "browser", "spoken"),
    [(None, "de-AT,en;q=0.8", "de"), (None, "fr,de;q=0.5", "de"), (None, "fr", "en"), ("en", "de", "en")],
)
def test_the_language_is_the_option_or_else_the_browsers(desk, option, browser, spoken):
    response = client_of(desk, language=option).get("/?token=secret", headers={"Accept-Language": browser})
    assert response.location == f"/{spoken}/"


def test_two_tabs_keep_their_languages(client):
    def words(code):
        page = client.get(f"/{code}/").text
        return "Beenden" in page or "Abbrechen" in page, ">Quit<" in page or ">Cancel<" in page

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(words, ["de", "en"] * 15)) == [(True, False), (False, True)] * 15
