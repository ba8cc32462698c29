"""The addresses of the app. Each begins with its language, so every tab keeps its own."""

import mimetypes
import os
from datetime import datetime
from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, Response, current_app, g, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue as Reply
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from district_model.app import uploads
from district_model.app.desk import Desk
from district_model.app.examples import EXAMPLES
from district_model.app.guard import REPORT_POLICY, Guard
from district_model.app.handler import open_with_the_system
from district_model.app.reports import latest_report
from district_model.app.speech import Refusal, in_language
from district_model.core.language import ENGLISH, LANGUAGES
from district_model.core.messages import N_, tr, written
from district_model.core.names import shown_label

NOT_THERE = N_("There is no such page or file.")
# A sandboxed page that follows its own links counts as a stranger, and could then not be reloaded.
SCROLL_TO_PARTS = b"""<script>document.querySelectorAll('a[href^="#"]').forEach(link => link.onclick = event => {
  event.preventDefault(); document.getElementById(link.hash.slice(1)).scrollIntoView(); });</script>"""

pages = Blueprint("pages", __name__, url_prefix=f"/<any({', '.join(LANGUAGES)}):language>")


def create_app(desk: Desk, guard: Guard, language: str | None = None, workbook: Path | None = None) -> Flask:
    """It opens in this language, or else in the browser's, and with this workbook, or else with the start page."""
    mimetypes.add_type("text/javascript", ".js")  # the registry of some Windows computers says otherwise
    mimetypes.add_type("text/css", ".css")
    app = Flask(__name__)
    app.config.update(
        DESK=desk, LANGUAGE=language, MAX_CONTENT_LENGTH=uploads.MOST_BYTES, MAX_FORM_PARTS=2 * uploads.MOST_FILES
    )
    app.jinja_env.globals.update(tr=tr, written=written, shown_label=shown_label, uploads=uploads, desk=desk)
    app.before_request(guard.admit)
    app.after_request(guard.seal)
    app.register_blueprint(pages)
    for kind in (Refusal, HTTPException, OSError):
        app.register_error_handler(kind, _refuse)

    @app.get("/")
    def enter() -> Reply:
        return redirect(_address_of(workbook) if workbook else url_for("pages.start"))

    @app.get("/favicon.ico")
    def icon() -> Reply:
        return app.send_static_file("icon.svg")

    return app


@pages.url_value_preprocessor
def _take_language(_: str | None, values: dict[str, Any] | None) -> None:
    g.language = (values or {}).pop("language")


@pages.url_defaults
def _keep_language(_: str, values: dict[str, Any]) -> None:
    values.setdefault("language", _language())


@pages.get("/")
def start() -> Reply:
    folder = _desk().folder
    studies = [(folder.name_of(path), path, _saved(path)) for path in folder.studies()]
    return _render("start.html", studies=studies, examples=EXAMPLES)


@pages.post("/new")
def new() -> Reply:
    if (example := request.form["example"]) not in EXAMPLES:
        raise Refusal(NOT_THERE, 404)
    return {"go": _address_of(_desk().new(example, request.form["name"], _language()))}


@pages.post("/upload")
def upload() -> Reply:
    workbook = uploads.add_study(_desk().folder, request.form["name"], request.files.getlist("files"))
    return {"go": _address_of(workbook, copied=1)}


@pages.get("/study/<path:name>")
def study(name: str) -> Reply:
    workbook = _desk().workbook(name)
    checked, run = _desk().watch(workbook).look(_language()), _desk().runs.get(workbook)
    found = checked.latest.answer if checked.latest else None
    ending = run.ending() if run else None
    report = latest_report(workbook)
    return _render(
        "study.html",
        name=name,
        workbook=workbook,
        checked=checked,
        found=found,
        run=run,
        ending=ending,
        progress=run.progress() if run else {},
        report=report,
        is_outdated=report and found and checked.is_current and report.is_outdated(workbook, found["files"].values()),
        short=lambda text: text.replace(f"{workbook.parent}{os.sep}", ""),
    )


@pages.post("/add/<path:name>")
def add(name: str) -> Reply:
    copies = uploads.add_files(_desk().workbook(name).parent, request.files.getlist("files"))
    with in_language(_language()):
        return {"message": tr("Copied into the study's folder: {files}", files=", ".join(one.name for one in copies))}


@pages.post("/open/<any(workbook, folder, report):what>/<path:name>")
def open_file(what: str, name: str) -> Reply:
    workbook = _desk().workbook(name)
    path = _report_file(name, "xlsx") if what == "report" else workbook if what == "workbook" else workbook.parent
    if not path.exists():
        raise Refusal(NOT_THERE, 404)
    open_with_the_system(path)
    return {}


@pages.post("/run/<path:name>")
def run(name: str) -> Reply:
    _desk().run(_desk().workbook(name), is_draft="draft" in request.form)
    return {}


@pages.post("/stop/<path:name>")
def stop(name: str) -> Reply:
    if running := _desk().runs.get(_desk().workbook(name)):
        (running.kill if "at_once" in request.args else running.stop)()
    return {}


@pages.get("/report/<path:name>")
def report(name: str) -> Reply:
    page = _report_file(name, "html").read_bytes() + SCROLL_TO_PARTS
    return Response(page, mimetype="text/html", headers={"Content-Security-Policy": REPORT_POLICY})


@pages.get("/download/<any(xlsx, html, gpkg):kind>/<path:name>")
def download(kind: str, name: str) -> Reply:
    return send_file(_report_file(name, kind), "application/octet-stream", as_attachment=True)


@pages.post("/quit")
def leave() -> Reply:
    response = Response("{}", mimetype="application/json")
    response.call_on_close(_desk().is_leaving.set)
    return response


def _desk() -> Desk:
    return current_app.config["DESK"]


def _language() -> str:
    wanted = (code.partition("-")[0].lower() for code in request.accept_languages.values())
    of_the_browser = next((code for code in wanted if code in LANGUAGES), ENGLISH)
    return g.get("language") or current_app.config["LANGUAGE"] or of_the_browser


def _address_of(workbook: Path, **query: Any) -> str:
    return url_for("pages.study", name=_desk().folder.name_of(workbook), **query)


def _saved(path: Path) -> datetime:
    return datetime.fromtimestamp(path.stat().st_mtime)


def _report_file(name: str, kind: str) -> Path:
    report = latest_report(_desk().workbook(name))
    if not report or kind not in report.files:
        raise Refusal(NOT_THERE, 404)
    return report.files[kind]


def _render(template: str, **values: object) -> str:
    with in_language(_language()):
        return render_template(template, language=_language(), **values)


def _refuse(error: Exception) -> Reply:
    if isinstance(error, Refusal):
        refusal = error
    elif isinstance(error, RequestEntityTooLarge):
        refusal = Refusal(uploads.TOO_MUCH, 413, **uploads.LIMITS)
    elif isinstance(error, HTTPException) and error.code and error.code < 500:
        refusal = Refusal(NOT_THERE, error.code)
    else:
        refusal = Refusal(N_("That did not work: {cause}"), 500, cause=getattr(error, "original_exception", error))
    text = refusal.text(_language())
    if request.method == "POST":
        return {"message": text}, refusal.status
    return _render("refusal.html", text=text, is_stranger=refusal.status == 403), refusal.status
