"""The answer to one problem, for a mathematician to read at a glance."""

import re
from collections.abc import Iterator

from darboux.reports import systems
from darboux.reports.notation import (
    IMPLICIT_COMPONENT,
    counted,
    field_degree,
    length,
    model,
    multiset,
    normal_form,
    readable,
    shortened,
    table,
)
from darboux.tasks.jobs import Json

_LONGEST_FORMULA = 110
_LONGEST_IDEAL = 240
_MOST_LINES = 40


class Writer:
    """Remembers whether it left anything out."""

    def __init__(self, full: bool) -> None:
        self.full = full
        self.has_summarised = False
        self.has_unsettled = False

    def lines(self, problem: Json) -> Iterator[str]:
        writers = {"conditions": self._conditions, "check": self._check, "spectra": self._spectra}
        if problem["kind"] in systems.KINDS:
            yield from systems.lines(problem, self._formula)
        else:
            yield from writers[problem["kind"]](problem)
        rules = problem.get("order2") or {"relied_on": [], "certified": []}
        if uncertified := [
            value for value in rules["relied_on"] if value not in rules["certified"]
        ]:
            self.has_unsettled = True
            yield self._formula(
                f"The order2 rule is not yet certified for λ = {', '.join(uncertified)}.", 400
            )
        if undecided := problem.get("undecided"):
            yield ""
            yield f"INCOMPLETE. Undecided ({len(undecided):,}):"
            yield from self._some([f"  {describe_gap(gap)}" for gap in undecided])

    def one_line(self, problem: Json) -> str:
        self.has_summarised = True
        if not problem["complete"]:
            result = f"INCOMPLETE, {len(problem['undecided']):,} undecided"
        elif problem["kind"] in systems.KINDS:
            result = systems.summary(problem)
        elif problem["kind"] == "conditions":
            ideals = [
                ", ".join(map(readable, c["ideal"])) or "no condition"
                for c in problem["components"]
            ]
            result = " | ".join(ideals) or "never integrable"
            if len(result) > _LONGEST_FORMULA or any(c["implicit"] for c in problem["components"]):
                result = counted(len(ideals), "component")
        elif problem["kind"] == "check":
            result = problem["verdict"] + (
                f" ({problem['criterion']})" if problem["criterion"] else ""
            )
        else:
            result = counted(len(problem["spectra"]), "spectrum", "spectra")
        return f"{shortened(readable(problem['title']), 70)}:  {result}"

    def _fits(self, text: str, limit: int) -> bool:
        fits = self.full or len(text) <= limit
        self.has_summarised |= not fits
        return fits

    def _formula(self, formula: str, limit: int = _LONGEST_FORMULA) -> str:
        text = readable(formula)
        return text if self._fits(text, limit) else f"{text[:40].rstrip()} … [{length(len(text))}]"

    def _some(self, lines: list[str]) -> Iterator[str]:
        if self.full or len(lines) <= _MOST_LINES:
            yield from lines
        else:
            self.has_summarised = True
            yield from lines[: _MOST_LINES - 1]
            yield f"  … and {len(lines) - _MOST_LINES + 1:,} more"

    def _input(self, problem: Json) -> Iterator[str]:
        formula = self._formula(problem["potential"], 600)
        if problem["title"] != problem["potential"]:
            yield problem["title"].capitalize()
        yield (
            f"V = r^{problem['degree']} F,  F = {formula}" if problem["polar"] else f"V = {formula}"
        )
        facts = [f"degree {problem['degree']}", f"criteria {', '.join(problem['criteria'])}"]
        if problem.get("parameters"):
            facts.insert(1, f"parameters {', '.join(problem['parameters'])}")
        yield "; ".join(facts)

    def _check(self, problem: Json) -> Iterator[str]:
        yield from self._input(problem)
        if problem["verdict"]:
            yield model(problem) + (" (exceptional)" if problem["exceptional"] else "")
            values = [multiset(problem["spectrum"])] + [
                f"the roots of {self._formula(other['minimal_polynomial'])}"
                + (f" (×{other['multiplicity']})" if other["multiplicity"] > 1 else "")
                for other in problem["other_eigenvalues"]
            ]
            yield f"eigenvalues: {'; '.join(filter(None, values)) or 'none'}"
            yield ""
            yield f"Verdict: {problem['verdict']}"
            yield f"Reason: {self._formula(problem['reason'], 600)}"
            if problem["integral"]:
                yield f"Integral: {self._formula(problem['integral'], 600)}"

    def _spectra(self, problem: Json) -> Iterator[str]:
        count = counted(problem["count"], "eigenvalue")
        yield f"Σ 1/(λ - k) = {problem['sum']} with k = {problem['degree']} and {count}"
        if problem["complete"]:
            yield counted(len(problem["spectra"]), "spectrum", "spectra")
            yield from (f"  {{{', '.join(spectrum)}}}" for spectrum in problem["spectra"])

    def _conditions(self, problem: Json) -> Iterator[str]:
        yield from self._input(problem)
        yield from self._strata(problem["strata"])
        yield from self._verdicts(problem["strata"])
        yield ""
        yield from self._components(problem)

    def _strata(self, strata: list[Json]) -> Iterator[str]:
        shapes = {
            (s["k0"], s["kinf"], str(s["multiplicities"]), str(s["spectrum"])) for s in strata
        }
        rows = [("eigenvalues", "k0, kinf", "multiplicities", "normal form")]
        for stratum in (s for s in strata if s["spectrum"]):
            k0, kinf = stratum["k0"], stratum["kinf"]
            mirrored = (
                k0 != -kinf
                and (-kinf, -k0, str(stratum["multiplicities"]), str(stratum["spectrum"])) in shapes
            )
            if mirrored and k0 < -kinf and not self.full:
                continue
            ends = f"{k0}, {kinf}" + (" ±" if mirrored and not self.full else "")
            lead = (multiset(stratum["spectrum"]), ends, multiset(stratum["multiplicities"]))
            for form in stratum["normal_forms"]:
                rows.append((*lead, self._normal_form(form)))
                lead = ("", "", "")
        if len(rows) > 1:
            yield ""
            mirror_note = (
                " (± stands for the mirror image y → -y too)"
                if any("±" in r[1] for r in rows)
                else ""
            )
            yield f"Strata, up to rotation and scaling{mirror_note}:"
            yield from self._some(list(table(rows)))
        monomials = [str(s["k0"]) for s in strata if s["spectrum"] == []]
        exceptional = [s for s in strata if s["exceptional"] and s["k0"] is not None]
        others = [f"F = z^n for n = {', '.join(monomials)} (no Darboux point)"] * bool(monomials)
        others += [
            f"{counted(len(exceptional), 'exceptional model')} (k0·kinf = 0, not tested)"
        ] * bool(exceptional)
        others += ["F = 0" for s in strata if s["k0"] is None]
        if others:
            yield (
                f"  also {'; '.join(others)}" if len(rows) > 1 else f"\nStrata: {'; '.join(others)}"
            )
        if self.full:
            yield from (f"    {model(stratum)}" for stratum in exceptional)

    def _verdicts(self, strata: list[Json]) -> Iterator[str]:
        rows = []
        for stratum in (s for s in strata if not s["exceptional"]):
            name = multiset(stratum["spectrum"]) or "none"
            for form in stratum["normal_forms"]:
                self.has_unsettled |= form["reason"] is None
                if form["reason"]:
                    why = (
                        f"J = {self._formula(form['integral'], 80)}"
                        if form["integral"]
                        else form["reason"]
                    )
                    rows.append((name, f"{stratum['k0']}, {stratum['kinf']}", form["verdict"], why))
        if rows:
            yield "\nVerdicts:"
            yield from self._some(
                list(table([("eigenvalues", "k0, kinf", "verdict", "reason"), *rows]))
            )

    def _normal_form(self, form: Json) -> str:
        text = normal_form(form, self.full)
        if form["implicit"]:
            self.has_summarised |= not self.full
        elif form["free"]:
            text += (
                f"  for any {', '.join(form['free'])} in general position"
                if self.full
                else f"  ({', '.join(form['free'])} free)"
            )
        if self._fits(text, _LONGEST_FORMULA):
            return text
        degree = field_degree(form)
        return f"[{length(len(text))}" + (
            f", over a field of degree {degree}]" if degree > 1 else "]"
        )

    def _components(self, problem: Json) -> Iterator[str]:
        components = problem["components"]
        if any(gap["step"] not in ("verdict", "order2") for gap in problem["undecided"]):
            yield f"{counted(len(components), 'component')} found so far; there may be others."
        elif not components:
            yield "Never integrable." if problem["parameters"] else "Not integrable."
        elif not components[0]["ideal"] and not components[0]["implicit"]:
            subject = "general member" if problem["parameters"] else "potential"
            if components[0]["exceptional"]:
                yield f"No condition: the {subject} is exceptional, and only 'check' tests those."
            else:
                yield f"No condition: the {subject} passes the criteria."
            return
        else:
            yield f"Integrable only on {counted(len(components), 'component')}:"
        rows = [("", "dim", "eigenvalues", "conditions")]
        for number, component in enumerate(components, 1):
            strata = [problem["strata"][j] for j in component["strata"]]
            origin = (
                "exceptional"
                if component["exceptional"]
                else multiset(strata[0]["spectrum"]) or "none"
            )
            if component["implicit"]:
                rows.append((f"{number}.", "", origin, IMPLICIT_COMPONENT))
                continue
            first, *rest = self._equations(component["ideal"])
            rows.append((f"{number}.", str(component["dimension"]), origin, first))
            rows += [("", "", "", line) for line in rest]
        if components:
            yield from self._some(list(table(rows)))

    def _equations(self, ideal: list[str]) -> list[str]:
        zeros = [p for p in ideal if p.isidentifier()]
        equations = [" = ".join([*zeros[::-1], "0"])] * bool(zeros)
        equations += [_equation(p) for p in ideal[::-1] if not p.isidentifier()]
        text = ",  ".join(equations) or "none"
        if not self._fits(text, _LONGEST_IDEAL):
            return [f"[{counted(len(ideal), 'equation')}, {length(len(text))}]"]
        return [text] if len(text) <= _LONGEST_FORMULA - 30 else equations


def describe_gap(gap: Json) -> str:
    subject = {
        "exceptional": "the conditions of the exceptional members and of F = 0",
        "components": "the components",
        "order2": "a certificate of the order2 rule",
        "verdict": "the verdict",
    }.get(gap["step"], "the whole problem")
    if gap.get("k0") is not None:
        spectrum = (
            f"spectrum {{{', '.join(gap['spectrum'])}}}" if gap["spectrum"] else "every spectrum"
        )
        subject = model(gap) + (
            f", {spectrum}" if gap["multiplicities"] and gap["k0"] * gap["kinf"] else ""
        )
    fate = "not run yet" if gap["state"] == "pending" else gap["cause"]
    return f"{subject} ({gap['step']}: {fate})"


def _equation(polynomial: str) -> str:
    """`3*b - 16` as `b = 16/3`."""
    if linear := re.fullmatch(r"(?:(\d+)\*)?([^\W\d]\w*) ([+-]) (\d+)", polynomial):
        scale, name, sign, constant = linear.groups()
        return f"{name} = {'-' * (sign == '+')}{constant}" + (f"/{scale}" if scale else "")
    return f"{readable(polynomial)} = 0"
