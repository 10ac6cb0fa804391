"""Maxima and FriCAS as solvers of linear equations, each in a session that stays warm."""

import os
import re
import select
import signal
import subprocess
import time

PATIENCE = 2  # seconds for one equation, which is also all that Darboux may take
_PATIENCE_AT_START = 60
_MARK = "@end@"


class Rival:
    """A session is started, and solves the `warm_up` equations, before any is timed."""

    def __init__(self, warm_up):
        self.warm_up, self.process = warm_up, None

    def solve(self, planted):
        """The seconds and the solutions. Those are None if it fails, asks or takes too long."""
        if self.process is None:
            self._start()
        started = time.perf_counter()
        try:
            self._say(self.question(planted), PATIENCE)
            seconds = time.perf_counter() - started
            printed = re.search(r"@is@(.*)@si@", self._say(self.PRINT, PATIENCE), re.DOTALL)
        except (TimeoutError, EOFError):
            self.close()
            return PATIENCE, None
        return seconds, self.solutions(re.sub(r"[\s\\]", "", printed[1])) if printed else None

    def close(self):
        if self.process:
            with self.process:
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process = None

    def _start(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self.process = subprocess.Popen(self.COMMAND, **pipes, bufsize=0, start_new_session=True)
        for text in (self.PREAMBLE, *map(self.question, self.warm_up)):
            self._say(text, _PATIENCE_AT_START)

    def _say(self, text, patience):
        self.process.stdin.write(f"{text}\n{self.END}\n".encode())
        heard, deadline = b"", time.perf_counter() + patience
        while _MARK.encode() not in heard:
            left = deadline - time.perf_counter()
            if left < 0 or not select.select([self.process.stdout], [], [], left)[0]:
                raise TimeoutError
            if not (more := self.process.stdout.read(1 << 16)):
                raise EOFError
            heard += more
        return heard.decode(errors="replace")


def _in_our_words(text, words):
    for theirs, ours in words.items():
        text = text.replace(theirs, ours)
    return text


class Maxima(Rival):
    COMMAND = ("maxima", "--very-quiet")
    PREAMBLE = 'display2d: false$ linel: 1000000$ load("kovacicODE")$ DEBUGFLAG: -1$'
    PRINT = 'if found # [] then ?princ(sconcat("@is", "@", found[1], "@si", "@"))$'
    END = '(?princ(sconcat("@end", "@")), ?terpri(), ?force\\-output())$'

    @staticmethod
    def question(planted):
        equation = planted.typed("'diff(y, x, 2)", "'diff(y, x)")
        return f"found: errcatch(kovacicODE({equation}, y, x))$"

    @staticmethod
    def solutions(printed):
        if printed == "false":
            return []
        words = {"'integrate": "Integral", "%i": "I", "%e": "exp(1)", "%pi": "(4*atan(1))"}
        general = _in_our_words(printed.removeprefix("[y=").removesuffix("]"), words)
        return [_in_our_words(general, {"%k1": a, "%k2": b}) for a, b in ("10", "01")]


class FriCAS(Rival):
    COMMAND = ("fricas", "-nosman")
    PREAMBLE = """)set output algebra off
)set message type off
)set message prompt none
y := operator 'y"""
    PRINT = """PRINC(concat(["@is", "@", unparse(found.basis::INFORM), "@si", "@"]))$Lisp
)clear properties found"""
    END = """PRINC("@end")$Lisp; PRINC("@")$Lisp; TERPRI()$Lisp; FORCE_-OUTPUT()$Lisp"""

    @staticmethod
    def question(planted):
        return f"found := solve({planted.typed('D(y(x), x, 2)', 'D(y(x), x)', 'y(x)')}, y, x)"

    @staticmethod
    def solutions(printed):
        words = {"integral": "Integral", "::Symbol": "", "%": "_", "pi()": "(4*atan(1))"}
        text = _in_our_words(re.sub(r"::AlgebraicNumber\(\)", "", printed), words)
        found, depth = [""], 0
        for sign in text[1:-1]:
            depth += (sign == "(") - (sign == ")")
            if sign == "," and not depth:
                found.append("")
            else:
                found[-1] += sign
        return [solution for solution in found if solution]
