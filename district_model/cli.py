"""Arguments, progress and exit codes. Each command imports what it needs, so that --help answers at once."""

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from threading import Event

from district_model.core.issues import InputError, InputIssue
from district_model.core.language import LANGUAGES, speaking
from district_model.core.messages import tr
from district_model.core.start_up import collect_garbage_seldom, import_pyomo_lightly
from district_model.inputs.examples import example_names, write_example
from district_model.report.progress import JsonLines, Log, progress_display

PROGRAM = "district-model"
FAST = "fast"  # the default solver
BUG = 1
BAD_INPUT = 2
EXIT_CODES = {"infeasible": 3, "unbounded": 3, "failed": 4, "skipped": 4}
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may lack the letters of a label
    chosen = _with_language(argparse.ArgumentParser(PROGRAM, add_help=False)).parse_known_args(argv)[0]
    with speaking(chosen.language):  # for the help
        arguments = _parser().parse_args(argv)
    arguments.language = chosen.language
    collect_garbage_seldom()
    with ExitStack() as until_the_end:
        return _carry_out(arguments, until_the_end)


def _carry_out(arguments: argparse.Namespace, until_the_end: ExitStack) -> int:
    try:
        arguments.language = arguments.language or _language_of_the_study(arguments)
        until_the_end.enter_context(speaking(arguments.language))
        return arguments.command(arguments)
    except InputError as error:
        count = len(error.problems)
        _say(str(error))
        _say(tr("1 mistake to correct.") if count == 1 else tr("{count} mistakes to correct.", count=count))
        return BAD_INPUT
    except KeyboardInterrupt:
        _say(tr("Stopped."))
        return INTERRUPTED
    except BrokenPipeError:  # the reader has seen enough, as with "| head"
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return INTERRUPTED
    except Exception as error:
        if os.environ.get("DISTRICT_MODEL_DEBUG"):
            raise
        _say(
            tr(
                "district-model failed ({error!r}). Please report this; DISTRICT_MODEL_DEBUG=1 shows the details.",
                error=error,
            )
        )
        return BUG


def _language_of_the_study(arguments: argparse.Namespace) -> str | None:
    if arguments.command not in (_check, _run):
        return None
    from district_model.inputs.reader import stated_language

    return stated_language(arguments.study)


def _with_language(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument("--language", choices=LANGUAGES, help=tr("default: that of the workbook, or else English"))
    return parser


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(PROGRAM, description=tr("Design a district's energy supply from a workbook."))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    app = commands.add_parser("app", help=tr("work with your studies on a page in the browser"))
    app.add_argument(
        "place", type=Path, metavar="FOLDER", nargs="?", help=tr("or a workbook; default: district-model in Documents")
    )
    app.add_argument("--language", choices=LANGUAGES, help=tr("default: that of the browser"))
    app.add_argument("--port", type=_port, metavar="N", default=0, help=tr("default: any that is free"))
    app.add_argument("--no-browser", action="store_true", help=tr("only print the page's address"))
    app.add_argument("--shortcut", action="store_true", help=tr("put a launcher on the desktop, and start nothing"))
    app.set_defaults(command=_app)
    new = commands.add_parser("new", help=tr("write a workbook to fill in"))
    check = commands.add_parser("check", help=tr("list every mistake in a workbook"))
    run = commands.add_parser("run", help=tr("find the design of least cost and write the report"))
    for command, action in ((new, _new), (check, _check), (run, _run)):
        command.add_argument("study", type=Path, metavar="STUDY.xlsx")
        command.set_defaults(command=action)
    new.add_argument("--example", choices=example_names(), default="starter", help=tr("default: starter"))
    check.add_argument("--json", action="store_true", help=tr("print it as JSON"))
    run.add_argument("-o", "--output", type=Path, metavar="REPORT.xlsx", help=tr("default: STUDY_report.xlsx"))
    run.add_argument("--scenario", metavar="NAME", action="append", help=tr("run only this scenario; may be repeated"))
    run.add_argument(
        "--solver", metavar="NAME", default=FAST, help=tr("fast (default), highs, cbc or another of Pyomo's")
    )
    run.add_argument(
        "--time-limit", type=_seconds, metavar="SECONDS", help=tr("end each scenario's search after this time")
    )
    run.add_argument("--draft", action="store_true", help=tr("a quick design from a coarse year"))
    run.add_argument("--html", action="store_true", help=tr("also write the report as one web page"))
    run.add_argument("--workers", type=_count, metavar="N", help=tr("runs at once; default: as cores and memory allow"))
    run.add_argument("--scheduler", metavar="ADDRESS", help=tr("send the runs to this Dask cluster"))
    run.add_argument("--fresh", action="store_true", help=tr("do not use the runs that are kept from earlier"))
    run.add_argument("--json", action="store_true", help=tr("print the results as JSON"))
    run.add_argument(
        "--supervised", action="store_true", help=tr("for programs: progress as JSON, and stop when the input closes")
    )
    inspect = commands.add_parser("inspect", help=tr("show how a series or weather file is read"))
    inspect.add_argument("file", type=Path, metavar="FILE")
    inspect.add_argument("--json", action="store_true", help=tr("print it as JSON"))
    inspect.add_argument("--sheet", dest="sheet_name", metavar="NAME", help=tr("in a workbook of several"))
    inspect.add_argument("--column", metavar="NAME", help=tr("picks the table, in a file of several"))
    inspect.add_argument("--decimal", choices=("comma", "point"))
    inspect.add_argument("--day-first", action=argparse.BooleanOptionalAction)
    inspect.add_argument("--time-zone", choices=("standard", "local", "utc"))
    inspect.add_argument("--stamps", choices=("start", "end"))
    inspect.set_defaults(command=_inspect)
    catalogue = commands.add_parser("catalogue", help=tr("list the technologies, or the figures of some"))
    catalogue.add_argument("word", metavar="WORD", nargs="?", help=tr("a name, or a part of a name or description"))
    catalogue.add_argument("--year", type=_year, metavar="YEAR", help=tr("the year of commissioning"))
    catalogue.add_argument("--own", type=Path, metavar="FILE.xlsx", help=tr("with this catalogue of your own"))
    catalogue.add_argument("--export", type=Path, metavar="FILE.xlsx", help=tr("write them as a catalogue workbook"))
    catalogue.add_argument("--json", action="store_true", help=tr("print it as JSON"))
    catalogue.set_defaults(command=_catalogue)
    convert = commands.add_parser("import", help=tr("turn a workbook of oemof-solph's Excel example into one of ours"))
    convert.add_argument("file", type=Path, metavar="OEMOF.xlsx")
    convert.add_argument("study", type=Path, metavar="STUDY.xlsx", nargs="?", help=tr("default: OEMOF_study.xlsx"))
    convert.set_defaults(command=_import)
    upgrade = commands.add_parser("upgrade", help=tr("write an older workbook into today's template, as a new file"))
    upgrade.add_argument("study", type=Path, metavar="STUDY.xlsx")
    upgrade.add_argument("new", type=Path, metavar="NEW.xlsx", nargs="?", help=tr("default: STUDY_upgraded.xlsx"))
    upgrade.set_defaults(command=_upgrade)
    for command in commands.choices.values():
        if command is not app:
            _with_language(command)
    return _with_language(parser)


def _seconds(text: str) -> float:
    if not text.replace(".", "", 1).isdigit():
        raise argparse.ArgumentTypeError(tr('"{text}" is not a number of seconds', text=text))
    return float(text)


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(tr('"{text}" is not a whole number above 0', text=text))
    return int(text)


def _year(text: str) -> int:
    if not text.isdecimal() or not 1950 <= int(text) <= 2200:
        raise argparse.ArgumentTypeError(tr('"{text}" is not a year from 1950 to 2200', text=text))
    return int(text)


def _port(text: str) -> int:
    if not text.isdecimal() or not 1024 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError(tr('"{text}" is not a port from 1024 to 65535', text=text))
    return int(text)


def _app(arguments: argparse.Namespace) -> int:
    from district_model.app.folder import starting_place
    from district_model.app.server import serve
    from district_model.app.shortcut import write_shortcut

    folder, workbook = starting_place(arguments.place)
    if arguments.shortcut:
        _say(tr("Wrote {study}.", study=write_shortcut(workbook or folder.path, arguments.language)))
    else:
        serve(folder, workbook, arguments.language, arguments.port, opens_browser=not arguments.no_browser)
    return 0


def _new(arguments: argparse.Namespace) -> int:
    write_example(arguments.example, arguments.study)
    _say(tr('Wrote {study}. Fill it in, then: district-model run "{study}"', study=arguments.study))
    return 0


def _check(arguments: argparse.Namespace) -> int:
    from district_model.inputs.reader import read_scenarios
    from district_model.report.check_json import refused_json, sound_json
    from district_model.report.series_texts import series_lines
    from district_model.study.series_summary import series_summaries

    try:
        studies = read_scenarios(arguments.study, language=arguments.language)
    except InputError as error:
        if arguments.json:
            print(json.dumps(refused_json(error), indent=2))
        raise
    if arguments.json:
        print(json.dumps(sound_json(list(studies.values())), indent=2))
    if series := series_summaries(studies.values()):
        _say(series_lines(series))
    for warning in dict.fromkeys(warning for study in studies.values() for warning in study.warnings):
        _say(tr("Warning: {warning}", warning=warning))
    _say(tr("{study} has no mistakes. Scenarios: {scenarios}.", study=arguments.study, scenarios=", ".join(studies)))
    return 0


def _inspect(arguments: argparse.Namespace) -> int:
    from dataclasses import fields

    from district_model.inputs.series.files import read_series_file
    from district_model.inputs.series.inspection import as_text, inspection
    from district_model.inputs.series.table import Dialect

    dialect = Dialect(*(getattr(arguments, field.name) for field in fields(Dialect)))
    table = read_series_file(arguments.file, dialect, arguments.column)
    found = inspection(table)
    print(json.dumps(found, indent=2) if arguments.json else as_text(found))
    if faults := [fault for column in table.columns for fault in column.faults]:
        raise InputError(faults)
    return 0


def _catalogue(arguments: argparse.Namespace) -> int:
    from district_model.inputs.bounds import read_file
    from district_model.inputs.catalogue import library, listing
    from district_model.inputs.catalogue.price_index import LAST_YEAR
    from district_model.inputs.template.writing import write_catalogue

    own, year = arguments.own, arguments.year or LAST_YEAR
    catalogue, warnings = library.with_own(own.name, read_file(own)) if own else (library.built_in(), [])
    for warning in warnings:
        _say(tr("Warning: {warning}", warning=warning))
    found = listing.matching(catalogue, arguments.word)
    if arguments.export:
        write_catalogue(list(listing.as_rows(found)), arguments.export)
        _say(tr("Wrote {study}.", study=arguments.export))
    elif arguments.json:
        print(json.dumps(listing.as_json(found, year), indent=2))
    else:
        print(listing.as_text(found, year, in_full=bool(arguments.word)))
    return 0


def _import(arguments: argparse.Namespace) -> int:
    from district_model.inputs.template.writing import write_workbook
    from district_model.inputs.workbook.oemof_example import OemofImport

    imported = OemofImport(arguments.file)
    study = arguments.study or arguments.file.with_name(f"{arguments.file.stem}_study.xlsx")
    write_workbook(imported.content, study)
    _say("\n".join([*imported.notes, tr("Wrote {study}.", study=study)]))
    return 0


def _upgrade(arguments: argparse.Namespace) -> int:
    from district_model.inputs.template.upgrade import upgrade

    new = arguments.new or arguments.study.with_name(f"{arguments.study.stem}_upgraded.xlsx")
    _say("\n".join(upgrade(arguments.study, new, arguments.language)))
    return 0


def _run(arguments: argparse.Namespace) -> int:
    from district_model.execution.supervision import stop_when_the_input_closes
    from district_model.solver.banded.warm_up import compile_in_background

    solved = Event()
    if arguments.supervised:
        stop_when_the_input_closes(unless=solved)
    if arguments.solver == FAST:
        compile_in_background()
    with JsonLines() if arguments.supervised else progress_display() as progress:
        return _run_and_report(arguments, progress, solved)


def _run_and_report(arguments: argparse.Namespace, progress: Log, solved: Event) -> int:
    from district_model.inputs.reader import read_scenarios, select_scenarios

    progress.say(str(arguments.study), tr("reading"))
    studies = select_scenarios(read_scenarios(arguments.study, language=arguments.language), arguments.scenario)
    import_pyomo_lightly()

    from district_model.analysis.questions import answer
    from district_model.execution.runs import Options
    from district_model.execution.task import MISSING
    from district_model.report.destination import check_destination
    from district_model.report.excel.workbook import write_report
    from district_model.report.geopackage import write_geopackage
    from district_model.report.html.page import write_html
    from district_model.report.json_output import as_json
    from district_model.report.terminal import summary
    from district_model.solver.plain import UnknownSolverError, find_solver

    output = arguments.output or arguments.study.with_name(f"{arguments.study.stem}_report.xlsx")
    check_destination(output, studies.values())
    if arguments.html:
        check_destination(output.with_suffix(".html"), studies.values(), ".html")
    try:
        if arguments.solver != FAST:
            find_solver(arguments.solver)
    except UnknownSolverError as error:
        raise InputError([InputIssue("--solver", str(error))]) from error
    options = Options(
        solver=arguments.solver,
        time_limit=arguments.time_limit,
        draft=arguments.draft,
        workers=arguments.workers,
        scheduler=arguments.scheduler,
        fresh=arguments.fresh,
        progress=progress.say,
        ended=progress.end,
        count=progress.count,
    )
    progress.clear()
    outcomes, findings = answer(studies, options)
    solved.set()
    progress.clear()
    has_result = any(o.status not in MISSING for o in outcomes) or any(f.has_answer for f in findings.values())
    if options.interrupted.is_set() and not has_result and not options.bugs:
        raise KeyboardInterrupt  # an earlier report is worth more than an empty one
    print(summary(outcomes, list(findings.values())), file=sys.stderr if arguments.json else sys.stdout)
    progress.say(str(output), tr("writing"))
    written = write_report(outcomes, output, findings)
    progress.clear()
    if written == output:
        _say(tr("Report: {written}", written=written))
    else:
        _say(tr("{output} cannot be replaced, so the report is in {written}", output=output, written=written))
    files = {"report": str(written)}
    if arguments.html:
        page = written.with_suffix(".html")
        files["html"] = str(write_html(outcomes, output.with_suffix(".html") if page.exists() else page, findings))
        _say(tr("Page: {page}", page=files["html"]))
    if geodata := write_geopackage(outcomes, output.with_suffix(".gpkg")):
        files["geopackage"] = str(geodata)
        _say(tr("For QGIS: {file}", file=geodata))
    if arguments.json:
        print(json.dumps(as_json(outcomes, list(findings.values())) | files, indent=2))
    if options.bugs:
        raise options.bugs[0]
    statuses = [outcome.status for outcome in outcomes]
    statuses += [failure.status for finding in findings.values() for failure in finding.lacking]
    return max(EXIT_CODES.get(status, 0) for status in statuses)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
