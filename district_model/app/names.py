"""What a user types or uploads -> a name that a file can have on Windows, macOS and Linux."""

import re
import unicodedata

FORBIDDEN = '<>:"/\\|?*'
DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)", re.IGNORECASE)


def safe_name(text: str) -> str:
    """It is empty if nothing is left.

    >>> safe_name("Wärme: Süd/Ost. "), safe_name("nul.csv"), safe_name("..")
    ('Wärme_ Süd_Ost', '_nul.csv', '')
    """
    letters = unicodedata.normalize("NFC", text)  # macOS sends an umlaut as two characters
    name = "".join(letter if letter.isprintable() and letter not in FORBIDDEN else "_" for letter in letters)
    name = name.lstrip(". ~").rstrip(". ")
    return f"_{name}" if DEVICE.match(name) else name
