"""Reads CPLEX LP files, leniently. docs/formats.md lists the rules."""

import math
import re
from dataclasses import dataclass, field
from operator import add

from teachbenders.formats.builder import Builder
from teachbenders.formats.lp_tokens import END, Section, sections
from teachbenders.formats.names import distinct
from teachbenders.formats.numbers import LARGEST, limit, number
from teachbenders.formats.text import Source
from teachbenders.model.curves import OBJECTIVE
from teachbenders.model.errors import InputError, did_you_mean
from teachbenders.model.model import Model

_RELATIONS = {"<": "<", "<=": "<", "=<": "<", ">": ">", ">=": ">", "=>": ">", "=": "=", "==": "="}
_REVERSED = {"<": ">", ">": "<", "=": "="}
_DIGITS, _SYMBOLS = "0123456789.", "+-*^:[]/<>=\n"
_NO_NAME = _DIGITS + _SYMBOLS
_INFINITY = ("inf", "infinity", "∞")
_KEYWORDS = ("Subject", "Bounds", "Generals", "Integers", "Binaries", "Binary", "End")


@dataclass
class _Sum:
    columns: list[int] = field(default_factory=list)
    values: list[float] = field(default_factory=list)
    products: list[tuple[int, int, float]] = field(default_factory=list)
    constant: float = 0.0

    @property
    def varies(self) -> bool:
        return bool(self.columns or self.products)


def read_lp(source: Source) -> Model:
    model = Builder(source.stem, source.warnings)
    found, labels = sections(source, model), list[str]()
    for k, section in enumerate(found):
        parser = _Parser(section, model)
        try:
            if section.kind in ("max", "min"):
                if k:
                    raise InputError("there is a second objective. A model has only one.")
                parser.objective()
            while section.kind == "rows" and parser.next != END:
                labels.append(parser.row())
            while section.kind == "bounds" and parser.next != END:
                parser.bound()
            while section.kind in ("general", "binary") and parser.next != END:
                parser.whole_column()
        except InputError as error:
            raise InputError(error.cause, line=error.line or parser.line) from None
    for j in model.binary:
        model.lower[j], model.upper[j] = (
            max(model.lower.get(j, 0), 0),
            min(model.upper.get(j, 1), 1),
        )
    unnamed = (f"\0{k}" for k in range(1, len(labels) + 1))
    if not all(labels):
        names = [label or place for label, place in zip(labels, unnamed, strict=True)]
        plain = distinct(names, lambda name: name.replace("\0", "R"))
        model.rows = {name: i for i, name in enumerate(plain)}
    return model.build()


def _is_plain(name: str) -> bool:
    return name.isidentifier() and name.lower() not in (*_INFINITY, "nan")


class _Parser:
    def __init__(self, section: Section, model: Builder) -> None:
        self.section, self.model, self.at = section, model, 0
        self.tokens = [*section.tokens, END, END, END]
        self.lines = section.lines + (section.lines[-1:] or [section.line]) * 3

    @property
    def next(self) -> str:
        return self.tokens[self.at]

    @property
    def line(self) -> int:
        return self.lines[self.at]

    def _take(self, token: str) -> bool:
        found = self.tokens[self.at] == token
        self.at += found
        return found

    def _unexpected(self, wanted: str) -> InputError:
        token = self.next
        if token == END:
            return InputError(f"expected {wanted} after this.")
        near = (did_you_mean(word, _KEYWORDS, 0.75) for word in (token, self.tokens[self.at - 1]))
        return InputError(f"expected {wanted}, not '{token[:40]}'.{next(filter(None, near), '')}")

    def _label(self) -> str:
        if self.tokens[self.at + 1] != ":" or self.next[0] in _SYMBOLS:
            return ""
        self.at += 2
        return self.tokens[self.at - 2]

    def _is_name(self) -> bool:
        return self.tokens[self.at][0] not in _NO_NAME and self.tokens[self.at + 1] != ":"

    def _column(self) -> int:
        name = self.next
        if not self._is_name():
            raise self._unexpected("a column's name")
        if name not in self.model.columns:
            if name.count("(") != name.count(")") or name[0] == "(":
                raise InputError("LP format has no parentheses for grouping. Multiply them out.")
            if re.search(r"/[0-9.]*$|^,|,$", name):
                raise InputError(
                    f"'{name[:40]}' is not a name. Write 0.5 x for x/2, and no commas."
                )
            if name.lower() == "nan":
                number(name)
        self.at += 1
        return self.model.add_column(name)

    def _sum(self, one_line: bool = False, squared: bool = False) -> _Sum:
        """Terms joined by signs. A right-hand side stops where an unnamed row begins."""
        total, tokens, lines, known = _Sum(), self.tokens, self.lines, self.model.columns
        tried = one_line or squared
        while True:
            if not tried and tokens[self.at] in "+-":
                tried = True
                if self._plain_terms(total):
                    return total
            at, value = self.at, 1.0
            while tokens[at] in "+-":
                value, at = value if tokens[at] == "+" else -value, at + 1
            self.at = at
            if counted := tokens[at][0] in _DIGITS:
                value *= limit(tokens[at]) if one_line or "e" in tokens[at] else number(tokens[at])
                self.at = at = at + 1 + (tokens[at + 1] == "*")
            token = tokens[at]
            joined = not (counted and one_line and lines[at] != lines[at - 1])
            if joined and abs(value) >= 1e15 and self._is_name():
                number(repr(value))
            if joined and token in known and tokens[at + 1] not in "*^:":
                total.columns.append(known[token])
                total.values.append(value)
                self.at += 1
            elif joined and token.lower() in _INFINITY:
                total.constant += value * math.inf
                self.at += 1
            elif joined and self._is_name():
                self._term(total, value)
            elif joined and not squared and self._take("["):
                self._bracket(total, value)
            elif counted and tokens[at - 1] != "*":
                total.constant += value
            else:
                raise self._unexpected("a number or a column")
            if tokens[self.at] not in "+-" or (one_line and self._starts_next_row()):
                return total

    def _plain_terms(self, total: _Sum) -> bool:
        """Take the rest of a sum at once, if each term is a sign, a number and a name."""
        tokens, start, end = self.tokens, self.at, self.at
        while tokens[end] in "+-":
            end += 3
        names, known = tokens[start + 2 : end : 3], self.model.columns
        try:
            values = list(map(float, map(add, tokens[start:end:3], tokens[start + 1 : end : 3])))
        except ValueError:
            return False
        if tokens[end] in "*^:" or not sum(map(abs, values)) < LARGEST:
            return False
        try:
            total.columns += list(map(known.__getitem__, names))
        except KeyError:
            if not all(name in known or _is_plain(name) for name in names):
                return False
            total.columns += map(self.model.add_column, names)
        total.values += values
        self.at = end
        return True

    def _starts_next_row(self) -> bool:
        if self.lines[self.at] == self.lines[self.at - 1]:
            return False
        at = self.at
        while self.tokens[at] not in _RELATIONS and self.tokens[at] not in (":", END):
            at += 1
        return self.tokens[at] in _RELATIONS

    def _term(self, total: _Sum, value: float) -> None:
        first = self._column()
        if self._take("^"):
            if not self._take("2"):
                raise InputError("the only power in LP format is ^2. For others, use --functions.")
            total.products.append((first, first, value))
        elif self._take("*") and self.next[0] not in _DIGITS:
            total.products.append((first, self._column(), value))
        else:
            if self.tokens[self.at - 1] == "*":
                value, self.at = value * number(self.next), self.at + 1
            total.columns.append(first)
            total.values.append(value)

    def _bracket(self, total: _Sum, factor: float) -> None:
        inner = _Sum() if self.next == "]" else self._sum(squared=True)
        if not self._take("]"):
            raise self._unexpected("+, - or ]")
        if inner.columns or inner.constant:
            raise InputError(
                "only squares and products may stand inside [ ].", line=self.lines[self.at - 1]
            )
        if self._take("/"):
            if not self._take("2"):
                raise self._unexpected("2")
            factor /= 2
        total.products += [(i, j, factor * value) for i, j, value in inner.products]

    def _enter(self, row: int, total: _Sum, sign: float = 1.0) -> None:
        model = self.model
        model.entry_rows += [row] * len(total.columns)
        model.entry_columns += total.columns
        model.entry_values += total.values if sign > 0 else [-value for value in total.values]
        for first, second, value in total.products:
            model.add_product(row, first, second, sign * value)

    def objective(self) -> None:
        model = self.model
        model.sense = "max" if self.section.kind == "max" else "min"
        model.sense_source = f"the line {model.sense.capitalize()}imize"
        model.objective = self._label() or "obj"
        if self.next != END:
            self._enter(OBJECTIVE, total := self._sum())
            model.constant = number(repr(total.constant))
        if self.next in _RELATIONS or self.tokens[self.at + 1] == ":":
            raise InputError("this looks like a row. Is the Subject To line missing above it?")
        if self.next != END:
            raise self._unexpected("+ or -")

    def _relation(self) -> str:
        if self.next not in _RELATIONS:
            raise self._unexpected("+, -, <=, >= or =")
        self.at += 1
        return _RELATIONS[self.tokens[self.at - 1]]

    def row(self) -> str:
        """Returns its name, if it has one."""
        line, label = self.line, self._label()
        if label in self.model.rows:
            raise InputError(f"there is already a row named {label}.", line=line)
        left = _Sum() if label and self.next in _RELATIONS else self._sum()
        relation, known = self._relation(), len(self.model.columns)
        right = self._sum(one_line=True)
        if self.next in _RELATIONS:  # 2 <= x + y <= 10
            same, last = self._relation() == relation != "=", self._sum(one_line=True)
            if not same or left.varies or last.varies:
                raise InputError("a range reads like 2 <= x + y <= 10.", line=line)
            ends = [left.constant - right.constant, last.constant - right.constant]
            (lower, upper), left, right = ends[:: 1 if relation == "<" else -1], right, _Sum()
        else:
            if right.varies and not left.varies:
                left, right, relation = right, left, _REVERSED[relation]
            elif len(self.model.columns) > known:
                names = list(self.model.columns)[known:]
                self.model.note("A name first seen on a right-hand side is read as a column", names)
            side = right.constant - left.constant
            lower, upper = (
                -math.inf if relation == "<" else side,
                math.inf if relation == ">" else side,
            )
        if math.isnan(lower) or math.isnan(upper):
            raise InputError("this row has infinity on both sides.", line=line)
        if (
            self.next != END
            and self.line == self.lines[self.at - 1]
            and self.tokens[self.at + 1] != ":"
        ):
            raise self._unexpected("+, - or a new line")
        row = self.model.add_row(label or f"\0{len(self.model.rows)}", lower, upper)
        self._enter(row, left)
        self._enter(row, right, -1.0)
        return label

    def _limit(self) -> float:
        sign = -1.0 if self._take("-") else 1.0
        self._take("+")
        if self.next[0] in _SYMBOLS:
            raise self._unexpected("a number")
        text = self.next
        value = float(text) if text.isdecimal() and len(text) < 16 else limit(text)
        self.at += 1
        return sign * value

    def _declared(self) -> int:
        if not self._is_name():
            raise self._unexpected("a column's name")
        if (column := self.model.columns.get(self.next)) is None:
            hint = did_you_mean(self.next, [*self.model.columns, *_KEYWORDS])
            raise InputError(f"{self.next} is not declared: no row and no objective has it.{hint}")
        self.at += 1
        return column

    def bound(self) -> None:
        model, limits = self.model, []
        if not self._is_name() or self.next.lower() in _INFINITY:
            value = self._limit()
            if self.next not in _RELATIONS:
                raise InputError("a bound has no coefficient. Move this under Subject To.")
            limits.append((_REVERSED[self._relation()], value))
        column = self._declared()
        if self.next.lower() == "free":
            limits, self.at = [(">", -math.inf), ("<", math.inf)], self.at + 1
        elif self.next in _RELATIONS:
            limits.append((self._relation(), self._limit()))
        elif not limits:
            raise self._unexpected("<=, >=, = or free")
        for relation, value in limits:
            if relation != "<":
                model.lower[column] = value
            if relation != ">":
                model.upper[column] = value

    def whole_column(self) -> None:
        column = self._declared()
        self.model.integer.add(column)
        if self.section.kind == "binary":
            self.model.binary.add(column)
