"""The names that an upgrade changes: the template's in a translation, and the planner's own where they collide."""

import re
from collections.abc import Iterator
from itertools import count

from openpyxl import Workbook

from district_model.core.columns import Record, sheet_columns
from district_model.core.issues import InputError, InputIssue, closest
from district_model.core.language import LANGUAGES, language
from district_model.core.messages import tr
from district_model.core.names import meant, word
from district_model.inputs.sheet_checks import sheet_names
from district_model.inputs.template import guide
from district_model.inputs.template.dressing import OWN_CONDITION
from district_model.inputs.template.lists import PREFIX
from district_model.inputs.template.original import cells_of, formulas_of, texts_in
from district_model.inputs.template.survey import Survey
from district_model.inputs.workbook import cells
from district_model.inputs.workbook.headers import MISSPELT, find_column
from district_model.inputs.workbook.measures import split_header
from district_model.inputs.workbook.sheets import GUIDE, HELPING_SHEETS, LISTS, sheet_named

LONGEST_TITLE = 31  # Excel's limit


class Renaming:
    def __init__(self, survey: Survey, book: Workbook) -> None:
        self.notes: list[str] = []
        self.translates = survey.language != language()
        self._book = book
        by_title = {sheet.name: name for name, sheet in survey.sheets.items()}
        self.read = {title: by_title[title.strip()] for title in book.sheetnames if title.strip() in by_title}
        own = [title for title in book.sheetnames if title not in self.read]
        self.earlier = [sheet.title for sheet in book.worksheets if self._is_of_a_template(sheet.title)]
        self._formulas = {
            f"{sheet.title}!{cell}": formula
            for sheet in book.worksheets
            if sheet.title not in self.earlier
            for cell, formula in formulas_of(sheet)
        }
        self.replaced = [title for title in self.earlier if self._holds_nothing_own(title)]
        self.titles = {title: word(name) for title, name in self.read.items()}  # the new ones by the old
        for title in (title for title in own if title not in self.replaced):
            self.titles[title] = self._free_title(title)
        self._check_indirect()
        names = (name for holder in (book, *book.worksheets) for name in holder.defined_names.values())
        rules = (rule for sheet in book.worksheets for area in sheet.conditional_formatting for rule in area.rules)
        conditions = (formula for rule in rules for formula in rule.formula if OWN_CONDITION not in formula)
        formulas = [*self._formulas.values(), *conditions, *(n.attr_text for n in names if PREFIX not in n.name)]
        parts = (text.strip("*? ").casefold() for formula in formulas for text in texts_in(formula))
        self._searched = {part for part in parts if len(part) > 1}
        self._looked_up = set(self._own_texts(survey)) if formulas else set()

    def may_translate(self, value: object) -> bool:
        """Not what a formula may look up or compare with. It is read in either language."""
        text = str(value).casefold()
        return self.translates and text not in self._looked_up and not any(part in text for part in self._searched)

    def _own_texts(self, survey: Survey) -> Iterator[str]:
        """On the planner's own sheets, and in the own columns of the others."""
        read = {table.sheet: header.placed.values() for table, header in survey.headers.items()}
        for sheet in (sheet for sheet in self._book.worksheets if sheet.title not in self.earlier):
            if (name := self.read.get(sheet.title)) is None or name in read:
                ours = {placed.position + 1 for placed in read.get(name or "", ())}
                yield from (str(cell.value).casefold() for cell in cells_of(sheet) if cell.column not in ours)

    def own_header(self, title: str, table: type[Record], place: str) -> str:
        """Another, if today's program would read it as one of its columns, or as a misspelling of one."""
        name, known = split_header(cells.text(title))[0], (column.title for column in sheet_columns(table).values())
        if not (find_column(table, name) or closest(cells.keyword(name), known, MISSPELT)):
            return title
        return self._told(place, title, tr("own notes: {name}", name=title))

    def _is_of_a_template(self, title: str) -> bool:
        name, top = sheet_named(title, HELPING_SHEETS), [str(self._book[title].cell(1, at).value) for at in (1, 2)]
        if name == LISTS:
            return any(defined.startswith(PREFIX) for defined in self._book.defined_names)
        if name == GUIDE:
            return top[0] in _in_any_language(guide.TITLE)
        return bool(name and meant(top[0], ["technology"]) and top[1] in _in_any_language("Sheet"))

    def _holds_nothing_own(self, title: str) -> bool:
        if any(re.search(rf"{re.escape(title)}'?!", formula) for formula in self._formulas.values()):
            return False
        texts = (pairs for spoken in LANGUAGES.values() for pairs in (spoken.messages, spoken.names))
        known = {text for pairs in texts for pair in pairs.items() for text in pair}
        own = (cell for cell in cells_of(self._book[title]) if cell.comment or str(cell.value) not in known)
        return sheet_named(title, [LISTS]) is not None or not any(own)

    def _free_title(self, title: str) -> str:
        ours = [*sheet_names(), *HELPING_SHEETS]
        if not (sheet_named(title, ours) or closest(cells.keyword(title), map(word, sheet_names()), MISSPELT)):
            return title
        mark = tr("earlier") if title in self.earlier else tr("own notes")
        endings = (f" ({mark})" if number == 1 else f" ({mark} {number})" for number in count(1))
        taken = {other.casefold() for other in (*self._book.sheetnames, *self.titles.values())}
        candidates = (title[: LONGEST_TITLE - len(ending)] + ending for ending in endings)
        free = next(new for new in candidates if new.casefold() not in taken)
        return free if title in self.earlier else self._told(tr('sheet "{title}"', title=title), title, free)

    def _told(self, place: str, old: str, new: str) -> str:
        text = tr(
            '"{old}" holds your own notes, and is now "{new}", since the template has such a name.', old=old, new=new
        )
        self.notes.append(f"{place}: {text}")
        return new

    def _check_indirect(self) -> None:
        """Such a formula names a sheet in a text, which no renaming can follow."""
        changed = [old.casefold() for old, new in self.titles.items() if old.casefold() != new.casefold()]
        for place, formula in self._formulas.items():
            if changed and "INDIRECT(" in formula:
                text = tr("INDIRECT does not follow a sheet that is renamed. Refer to the sheet directly.")
                if any(title in own.casefold() for own in texts_in(formula) for title in changed):
                    raise InputError([InputIssue(place, text)])
                self.notes.append(f"{place}: {text}")
                return


def _in_any_language(message: str) -> Iterator[str]:
    return (spoken.messages.get(message, message) for spoken in LANGUAGES.values())
