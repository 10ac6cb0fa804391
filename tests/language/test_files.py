import pytest

from darboux.language import files, problems
from darboux.tasks.errors import InputError

TEXT = "# Hénon-Heiles\n\nx³ + a·x·y²   # with a parameter\n  \nV = x^4 + y^4\n"


def titles(data, encoding=None):
    text = files.decode(data, encoding, "list.txt")
    return [p.title for p in problems.one_a_line(problems.family, text, "list.txt", None)]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_file_reads_alike_however_it_was_saved(encoding, newline):
    assert titles(TEXT.replace("\n", newline).encode(encoding)) == [
        "x**3 + a*x*y**2",
        "x**4 + y**4",
    ]


def test_a_bad_line_is_reported_by_its_number():
    with pytest.raises(InputError, match=r"list\.txt, line 6: .*not homogeneous"):
        titles((TEXT + "x^3 + y\n").replace("\n", "\r\n").encode("utf-16"))


def test_a_letter_of_an_unknown_code_page_is_not_guessed():
    data = "x^3 + α y^3".encode("cp1253")
    with pytest.raises(InputError, match=r"line 1.*--encoding"):
        titles(data)
    assert titles(data, "cp1253") == ["x**3 + α*y**3"]


def test_a_file_of_comments_is_refused():
    with pytest.raises(InputError, match="holds no potential"):
        titles(b"# nothing\n")
