"""What a file may hold beside its formulas, and is skipped: comments and titles.

Text is skipped only where it cannot be a formula or a part of one. `#` begins a comment, but
it is also the number sign of the labels `#1` and `Case #1`.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator

from darboux.tasks.language import labels
from darboux.tasks.language.brackets import open_brackets
from darboux.tasks.language.files import LineFault, physical_lines
from darboux.tasks.language.names import GREEK, in_ascii

Recogniser = Callable[[str], bool]  # whether a text may be one of the formulas of the file
# What a spreadsheet makes of -x^3, in its own language: #NAME?, #ИМЯ?, #N/A.
RUINED = re.compile(r"#(?!TODO|FIXME|NOTE|NB)(?:(?:[^\W\d_a-z]|[¿¡/0]){3,12}[?!]|N/A\b)")
NUMBERED = re.compile(r"#[0-9]+(?:\.[0-9]+(?=[a-z]?[:\t]))?[a-wA-Z]?(?:[\s:),;|]|\.(?![0-9])|\Z)")
NAME = r"\\?[^\W\d_²³¹⁰⁴-⁹][^\W²³¹⁰⁴-⁹]*+(?:(?<=_)\{[\w ,\\]*+\}|\[[0-9, ]++\])?"
_SENTENCE = re.compile(
    r"\W*+(?:[^\W\d]{2,}+,? ){0,5}?(?i:is|are|was|has|the|this|that|see|not|for|from|of) "
)
_NO_POWER = re.compile(r"/ ?\(?r\d?\b|\b(?i:sqrt|cbrt|exp|log|ln|sinh?|cosh?|tanh?)[(\[{]|√")
# Where a title may name coordinates: "in x and y", "the x-y plane", "V(x, y)", an address.
_MENTION = (
    r"\b(?:in|of|for|on|variables?|coordinates?):? \(?\w+(?:(?:, ?|,? and )\w+)*\)?(?![^ .,:;])"
    r"(?! [a-z]\b)|\b\w(?:[-–, ]*\w)?[- ]plane|\(\w+(?:[,;] ?\w+)+\)|\b\w++://\S+"
)
_COORDINATE = re.compile(r"[xyz]+|q[0-9]+")


def is_formula(text: str) -> bool:
    """Whether a cell or a line is surely meant as a potential, with a label or without."""
    last = text.rpartition(":")[2]
    return labels.is_formula(text) or bool(_NO_POWER.search(last) or RUINED.match(text))


def name_key(name: str) -> str:
    """The same for all spellings of one name, such as V_1, V_{1} and V₁."""
    return in_ascii(re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name)))


def name_keys(text: str) -> set[str]:
    return set(map(name_key, set(re.findall(NAME, text))))


def has_coordinate(text: str, coordinates: Collection[str] = ()) -> bool:
    """`coordinates` are the keys of the names that --vars gives."""
    return any(name in coordinates or _COORDINATE.fullmatch(name) for name in name_keys(text))


def is_words(text: str, coordinates: Collection[str] = ()) -> bool:
    """Whether the text cannot be a potential, as `Table 1: cubics` cannot, and `Free: 0` can."""
    text = re.sub(_MENTION, " words ", text).strip()
    if is_formula(text) or has_coordinate(text, coordinates):
        return False
    last = re.split("[:\t]", text)[-1].strip()
    last = re.sub(rf"(?<!\w){NAME} ?= ?[-−]?[0-9]+\Z", "", last)  # Degree: k = 3
    names = list(map(name_key, re.findall(NAME, last)))
    is_symbols = len(names) > 1 and all(len(name) < 3 or name in GREEK for name in names)
    is_signed = re.match(r"[-−+][^\W\d]|[-−+]?[0-9.]+/[^\W\d]", last)
    return not (is_signed or (is_symbols and ". " not in last) or (last == "0" != text))


def is_sentence(text: str) -> bool:
    """Whether the text begins as no formula does: `is like x^3`."""
    return bool(_SENTENCE.match(text))


def lines(text: str, may_be_formula: Recogniser) -> Iterator[tuple[int, str]]:
    """The lines that hold more than a comment, with their numbers."""
    for number, line in enumerate(physical_lines(text), 1):
        kept = without_comment(line, number, may_be_formula)
        if kept.strip().strip("\u200b \t"):
            yield number, kept


def without_comment(line: str, number: int, may_be_formula: Recogniser) -> str:
    """
    >>> without_comment("Case #1: x^3  # the first", 1, is_formula)
    'Case #1: x^3'
    """
    if re.search(r"[\v\f\x1c-\x1e]", line.strip()):
        raise LineFault(number, "a control character parts the line: end it, or put a space there")
    if ruined := RUINED.fullmatch(line.strip().strip('"')):
        raise LineFault(
            number,
            f"the spreadsheet has turned the potential into {ruined[0]}: format its column as "
            "text, and type it again",
        )
    before, mark, after = line.partition("#")
    kept = _label_length(before, after, number, may_be_formula) if mark else None
    if kept is None:
        return before.rstrip()
    return f"{before}#{after[:kept]}{after[kept:].partition('#')[0]}".rstrip()


def _label_length(before: str, after: str, number: int, may_be_formula: Recogniser) -> int | None:
    """How much of the text after a # belongs to a label. None if the # begins a comment."""
    label = re.match(r"[^:\t]{0,200}[:\t](?!=)", after)
    rest = after[label.end() :].partition("#")[0] if label else ""
    is_label = label is not None and may_be_formula(rest) and not is_sentence(rest)
    start = after[: 2 if before.strip() and after.startswith(" ") else 1]
    is_number = start.strip().isdigit()
    if not before.strip():
        if label and is_number and is_label and not is_formula(label[0][:-1]):
            return label.end()
        rest = after.partition("#")[0].lstrip("0123456789")
        is_numbered = NUMBERED.match("#" + after) is not None
        is_unclear = is_numbered and may_be_formula(rest) and not is_sentence(rest)
        if label and not rest.strip(" :"):
            return label.end()  # a heading
    elif re.search(r"\t(?:#|[^\W\d]++\.? ?# ?)[0-9]\Z", f"{before}#{start}") and is_words(after):
        return 0  # a label in the last column
    elif may_be_formula(before) or re.search(r"^\s*[-−]|[+*/&=^]", before):
        is_enclosed = open_brackets(before) and re.match(r" ?[0-9]+[)\]]", after)
        is_unclear = is_number and (is_label or bool(is_enclosed))
    elif label and is_label and (is_number or not (before[-1] + after[0]).isspace()):
        return label.end()
    elif after[:1].isdigit() and re.search(r"[^\W\d]{2}", before):
        return 0
    else:
        is_unclear = is_number and may_be_formula(after) and not is_sentence(after[2:])
    if is_unclear:
        raise LineFault(
            number,
            "ambiguous: does # begin a comment, or is it part of a label? Write a label as in "
            "'Case #1: …', and a comment with '## '",
        )
    return None


def check_number_signs(text: str, may_be_formula: Recogniser) -> None:
    """Between the rows 1 and 3, the row #2 may be one that was commented out. And beside the
    label #1, #A may be another label."""
    first: dict[str, tuple[int, str]] = {}
    start = r'[ "]*((?P<sign>#[0-9]+)|(?P<plain>[0-9]+)|(?P<word>#[^\W\d]\w*))"?[:\t;|,]'
    for number, line in enumerate(physical_lines(text) if "#" in text else (), 1):
        found = re.match(start, line)
        if found and may_be_formula(rest := line[found.end() :]) and not is_sentence(rest):
            kind = next(kind for kind, part in found.groupdict().items() if part)
            first.setdefault(kind, (number, found[1]))
    if "sign" in first and len(first) > 1:
        number, label = first.get("word", first["sign"])
        raise LineFault(
            number,
            f"ambiguous: is {label} a label, or is this line a comment? For a comment, put a "
            "space after the #. For a label, leave the # out",
        )
