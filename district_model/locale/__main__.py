"""Brings each language's catalogue in line with the code: python -m district_model.locale"""

from district_model.core.language import ENGLISH, LANGUAGES
from district_model.locale.extraction import update

if __name__ == "__main__":
    for spoken in (spoken for code, spoken in LANGUAGES.items() if code != ENGLISH):
        lacking = update(spoken)
        print(f"Wrote {spoken.catalogue}. {len(lacking)} messages lack a translation.", *lacking[:20], sep="\n  ")
