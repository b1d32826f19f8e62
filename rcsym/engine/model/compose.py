"""Lays rule files over each other and builds one checked rule set from them."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from rcsym.engine.model.coherent_units import coherent
from rcsym.engine.model.design_code import DesignCode
from rcsym.engine.model.integrands import Written, with_varying_parts
from rcsym.engine.model.limits import Limit, limit_rules
from rcsym.engine.model.lowering import Lowering
from rcsym.engine.model.rescaling import factor_between, rescaled, sets_to_bare_number
from rcsym.engine.model.ruleset import Case, Quantity, Rule, RuleSet
from rcsym.engine.model.schema import RuleFile, Table, place_of, selected, subject_of, terms_in
from rcsym.engine.model.terms import resolved, with_terms
from rcsym.errors import InputError, listed, shortened, suggestion
from rcsym.formula.parse import is_condition, parse
from rcsym.formula.symbol_text import symbol_for
from rcsym.formula.tree import ONE, TRUE, ZERO, Expr, call, num, rebuilt, sym
from rcsym.units import parse_unit, unit_of

_AREA_HINT = '; only a check has it. In a rule write gross.area, with given = ["h"]'


def compose(
    sources: Sequence[RuleFile],
    tags: Collection[str] = (),
    labels: dict[str, str] | None = None,
    code: DesignCode | None = None,
    checked: Collection[str] = (),
) -> RuleSet:
    """Later files replace the rules, and amend the quantities, of earlier ones. `tags` selects `only` sections.

    A constant in `checked` is kept although no rule has it.
    """
    composition = _Composition()
    for source in sources:
        for table in selected(source.table, tags):
            composition.lay(source, table)
    return composition.build(labels or {}, code, checked)


@lru_cache(maxsize=1024, typed=True)
def exact(value: float) -> Fraction:
    """The decimal that was written, not the nearest binary fraction."""
    return Fraction(str(value))


class _Composition:
    def __init__(self) -> None:
        self.entries: dict[str, dict[str, tuple[RuleFile, Table]]] = {"quantities": {}, "rules": {}, "limits": {}}
        self.texts: dict[str, list[tuple[RuleFile, str]]] = {"given": [], "requires": [], "assumptions": []}
        self.term_texts: dict[str, tuple[RuleFile, str]] = {}
        self.dropped: set[str] = set()
        self.restated_sums: dict[str, set[str]] = {}  # each with the rules whose parts a later term has replaced
        self.replaced: set[str] = set()  # rules and terms that a later file dropped or wrote anew
        self.made_constant: set[str] = set()  # quantities whose provision gave way to a value
        self.written_out: set[str] = set()  # quantities whose rules are part of an integrand
        self.title = ""
        self.terms_without: dict[tuple[str, ...], dict[str, Expr]] = {}
        self.quantities: dict[str, Quantity] = {}

    def lay(self, source: RuleFile, table: Table) -> None:
        self.title = table.get("title", self.title)
        self.replaced |= self.entries["rules"].keys() & {*table.get("without", []), *table.get("rules", {})}
        for name in table.get("without", []):
            self._drop(source, name)
        for name, entry in table.get("quantities", {}).items():
            if "unit" in entry and name in self.entries["quantities"]:
                with self.at(source, place_of("quantities", name)):
                    self._change_unit(name, entry["unit"], table.get("rules", {}))
            if "value" in entry:
                self._drop_provisions_for(name)
        self.replaced |= self.term_texts.keys() & terms_in(table).keys()
        for total in terms_in(table):
            if adders := {name for name, (_, rule) in self.entries["rules"].items() if total in rule.get("adds", {})}:
                self.restated_sums[total] = adders
        for section, entries in self.entries.items():
            for name, entry in table.get(section, {}).items():
                earlier = entries[name][1] if section == "quantities" and name in entries else {}
                entries[name] = source, earlier | entry
        for key, texts in self.texts.items():
            texts += [(source, text) for text in table.get(key, [])]
        self.term_texts |= {name: (source, text) for name, text in terms_in(table).items()}

    def _drop_provisions_for(self, name: str) -> None:
        """A later file has made a constant of the quantity."""
        for key, (_, rule) in list(self.entries["rules"].items()):
            if (rule.get("default") or "clause" in rule) and subject_of(rule) == name:
                del self.entries["rules"][key]
                self.made_constant.add(name)

    def _change_unit(self, name: str, unit: str, replaced: Collection[str]) -> None:
        quantities = self.entries["quantities"]
        factor = factor_between(quantities[name][1].get("unit", ""), unit)
        if factor == 1:
            return
        for key, (_, rule) in self.entries["rules"].items():
            if key not in replaced and sets_to_bare_number(rule, name):
                raise InputError(
                    f"the rule '{key}' gives it a number in its former unit; keep that, or replace the rule"
                )
        for other, (source, entry) in quantities.items():
            quantities[other] = source, rescaled(entry, name, factor, is_own=other == name)

    def _drop(self, source: RuleFile, name: str) -> None:
        valued = [each for each, (_, entry) in self.entries["quantities"].items() if "value" in entry]
        known = [*self.entries["rules"], *self.entries["limits"], *valued]
        if name not in known:
            hint = suggestion(name, known) or "; `rcsym rules` lists them"
            raise source.error("without", f"there is no rule '{shortened(name)}'{hint}")
        dropped = self.entries["rules"].pop(name, None) or self.entries["limits"].pop(name, None)
        if dropped is None:
            origin, entry = self.entries["quantities"][name]
            self.entries["quantities"][name] = origin, {key: entry[key] for key in entry if key != "value"}
        else:
            self.dropped |= dropped[1].get("adds", {}).keys()

    @contextmanager
    def at(self, source: RuleFile, place: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise source.error(place, error) from None

    def build(self, labels: dict[str, str], code: DesignCode | None, checked: Collection[str]) -> RuleSet:
        for name, (source, entry) in self.entries["quantities"].items():
            with self.at(source, place_of("quantities", name)):
                self.quantities[name] = _quantity(name, entry)
        self._drop_taken_names()
        self.lowering = Lowering(dict(self.quantities))
        given = self._given()
        for name in self.term_texts:
            self._refuse_namesake(name)
        self.plain_terms = dict.fromkeys(self.dropped, ZERO) | resolved(self.term_texts)
        terms = self._terms(())
        self.lowering.shared = self._shared_choices(terms, given)
        rules = self._rules(terms, ())
        used = set(given).union(*(rule.names for rule in rules.values()))
        for name, (source, entry) in self.entries["limits"].items():
            with self.at(source, place_of("limits", name)):
                self._add_limit(name, entry, rules, given)
        requires, inherited = [], set[Expr]()
        for source, text in self.texts["requires"]:
            with self.at(source, "requires"):
                requires.append(self.lowering.condition(self._checked(text, terms, "condition")))
            inherited.update(() if source.is_users else requires[-1:])
        rules = self.lowering.rules | rules
        used = used.union(*(rule.names for rule in rules.values()))
        # A constant that no rule of this model mentions only clutters it.
        mentioned = set(given).union(*(r.names - {r.subject} if r.default else r.names for r in rules.values()))
        unused = {name for name, rule in rules.items() if rule.names == {name} and name not in mentioned}
        # A user's quantity is kept though no rule has it, so that asking for it gets the right answer.
        declared = {
            name for name, (source, _) in self.entries["quantities"].items() if source.name == labels.get("rules")
        }
        used, unused = used | declared, unused.difference(declared, self.made_constant, checked)
        quantities = {
            name: q for name, q in (self.quantities | self.lowering.quantities).items() if name in used - unused
        }
        return RuleSet(
            self.title,
            {name: self._with_typical(quantity, terms) for name, quantity in quantities.items()},
            {name: rule for name, rule in rules.items() if name not in unused},
            given,
            tuple(dict.fromkeys(each for each in requires if each.names() <= used)),
            tuple(dict.fromkeys(text for _, text in self.texts["assumptions"])),
            terms,
            labels,
            integrated=frozenset(rule.subject for rule in rules.values() if rule.default) & self.written_out,
            code=code,
            users_requires=frozenset(requires) - inherited,
            sums=self._sums_in_use(),
            replaced=frozenset(self.replaced).union(self.restated_sums),
        )

    def _sums_in_use(self) -> dict[str, frozenset[str]]:
        rules = {name: entry for name, (_, entry) in self.entries["rules"].items()}
        totals = {total for rule in rules.values() for total in rule.get("adds", {})} - self.restated_sums.keys()
        cases = {name: rule.get("cases", [rule]) for name, rule in rules.items() if "adds" not in rule}
        return {
            name: frozenset(n for c in own for n in parse(c["equation"]).names() & totals)
            for name, own in cases.items()
        }

    def _drop_taken_names(self) -> None:
        """A further name gives way to a user's own. So do its fellows: beside their lam, lambda would pass for it."""
        own = [name for name, (file, _) in self.entries["quantities"].items() if file.is_users]
        owners = {_folded(text): name for name in own for text in self.quantities[name].also_named}
        owners |= {_folded(name): name for name in own}
        owners |= {_folded(name): name for name, (file, _) in self.term_texts.items() if file.is_users}
        for name, quantity in self.quantities.items():
            if any(owners.get(_folded(text), name) != name for text in quantity.also_named):
                self.quantities[name] = replace(quantity, also_named=())

    def _shared_choices(self, terms: dict[str, Expr], given: Collection[str]) -> set[Expr]:
        """Each min or max of givens that a term brings into several rules, whose cases it would multiply."""
        found: set[Expr] = set()
        for _, text in (each for each in self.term_texts.values() if "min(" in each[1] or "max(" in each[1]):
            for choice in (each for each in with_terms(text, terms).walk() if each.op in ("min", "max")):
                if choice.names() <= set(given):
                    users = sum(any(choice in part.walk() for part in parts) for parts in self._written(terms))
                    with suppress(InputError):  # it is reported under the rule that has it
                        units = frozenset((name, self.quantities[name].unit) for name in choice.names())
                        found |= {_coherent(choice, units)} if users > 1 else set()
        return found

    def _given(self) -> tuple[str, ...]:
        for source, name in self.texts["given"]:
            if name not in self.quantities:
                raise source.error("given", f"unknown name '{shortened(name)}'{suggestion(name, self.quantities)}")
        names = dict.fromkeys(name for _, name in self.texts["given"])
        if len({source.name for source, _ in self.texts["given"]}) > 1:
            return tuple(name for name in self.quantities if name in names)
        return tuple(names)

    def _terms(self, ignored: Sequence[str]) -> dict[str, Expr]:
        """Named pieces of equations. Rules that `add` to one term are summed."""
        if tuple(ignored) not in self.terms_without:
            self.terms_without[tuple(ignored)] = self._summed_terms(ignored)
        return self.terms_without[tuple(ignored)]

    def _summed_terms(self, ignored: Sequence[str]) -> dict[str, Expr]:
        terms = self.plain_terms
        sums = {total: terms[total] for total in self.restated_sums}
        for name, (_, entry) in self.entries["rules"].items():
            for total, text in entry.get("adds", {}).items():
                if name in self.restated_sums.get(total, ()):
                    continue
                with self.at(*self._to_blame(name)):
                    self._refuse_namesake(total)
                    self._checked(text, terms, "value")
                    part = self._read(text, terms)  # its units are converted where the term is used, and only there
                sums[total] = sums.get(total, ZERO) + (ZERO if name in ignored else part)
        return terms | sums

    def _refuse_namesake(self, term: str) -> None:
        if term in self.entries["quantities"]:
            source, own = self.entries["quantities"][term][0], self.term_texts.get(term)
            if own and own[0].is_users and not source.is_users:
                raise own[0].error(f"term '{term}'", f"{term} is a quantity; give it a value or a rule instead")
            raise source.error(place_of("quantities", term), "a term has the same name, and would take its place")

    def _read(self, text: str, terms: dict[str, Expr]) -> Expr:
        node = with_terms(text, terms)
        if "integral" in text and any(n.op == "integral" and n.args[1].name in self.quantities for n in node.walk()):
            given = [name for _, name in self.texts["given"]]
            given += [name for name, (_, entry) in self.entries["quantities"].items() if "value" in entry]
            node = with_varying_parts(node, self._written(terms), given, self.written_out)
        return node

    def _checked(self, text: str, terms: dict[str, Expr], kind: str) -> Expr:
        node = self._read(text, terms)
        for name in sorted(node.names().difference(self.quantities)):
            hint = _AREA_HINT if name == "Ac" and "gross.area" in terms else suggestion(name, self.quantities)
            raise InputError(f"unknown name '{shortened(name)}'{hint}")
        found = "equation" if node.op == "=" and kind != "condition" else "condition" if is_condition(node) else "value"
        if found != kind:
            example = {"equation": "an equation, such as N = A*f", "condition": "a condition, such as x <= 1"}
            raise InputError(f"'{shortened(text)}' is not {example.get(kind, 'a value')}")
        variables = {n.args[1].name for n in node.walk() if n.op == "integral"} if "integral" in text else set()
        measured = (node.names() | variables) & self.quantities.keys()
        return _coherent(node, frozenset((name, self.quantities[name].unit) for name in measured))

    def _written(self, terms: dict[str, Expr]) -> Written:
        """A rule that cannot be read is passed over here, and reported under its own name."""
        written = []
        for _, entry in self.entries["rules"].values():
            cases = entry.get("cases", [entry])
            with suppress(InputError):
                parts = [with_terms(case[key], terms) for key in ("equation", "when") for case in cases if key in case]
                written += [tuple(parts)] if parts and parts[0].op == "=" else []
        return written

    def _rules(self, terms: dict[str, Expr], ignored: Sequence[str]) -> dict[str, Rule]:
        rules = {}
        for name, (_, entry) in self.entries["quantities"].items():
            if "value" in entry:
                rules[name] = _constant(name, entry["value"])
        for name, (_, entry) in self.entries["rules"].items():
            if "adds" not in entry and name not in ignored:
                with self.at(*self._to_blame(name)):
                    rules[name] = self._rule(name, entry, terms)
        return rules

    def _to_blame(self, rule: str) -> tuple[RuleFile, str]:
        """A built-in rule is sound as it stands, so a fault in it comes from the terms that a user put into it."""
        source, entry = self.entries["rules"][rule]
        own = {name: file for name, (file, _) in self.term_texts.items() if file.is_users}
        if own and not source.is_users:
            texts = [*entry.get("adds", {}).values()] or [case["equation"] for case in entry.get("cases", [entry])]
            totals = [
                (total, text)
                for _, each in self.entries["rules"].values()
                for total, text in each.get("adds", {}).items()
            ]
            parts = [*totals, *((name, text) for name, (_, text) in self.term_texts.items())]
            reached = set[str]()
            with suppress(InputError):
                while fresh := set[str]().union(*(parse(text).names() for text in texts)) - reached:
                    reached |= fresh
                    texts = [text for name, text in parts if name in fresh]
            if names := [name for name in own if name in reached]:
                return own[names[0]], f"term {listed(map(repr, names), 'or')}, as put into the rule '{rule}'"
        return source, place_of("rules", rule)

    def _rule(self, name: str, entry: Table, terms: dict[str, Expr]) -> Rule:
        cases, used_terms = [], set[str]()
        for number, case in enumerate(entry.get("cases", [entry]), 1):
            equation = self._checked(case["equation"], terms, "equation")
            used_terms |= parse(case["equation"]).names()
            when = self._checked(case["when"], terms, "condition") if "when" in case else TRUE
            label = case.get("name", f"case {number}" if "cases" in entry else "")
            cases.append(Case(label, equation, equation, when, case.get("unusual", False)))
        adding = (part for _, part in self.entries["rules"].values() if "adds" in part)
        parts = [part for part in adding if not used_terms.isdisjoint(part["adds"])]
        assumption = " ".join(each["assumption"] for each in (entry, *parts) if "assumption" in each)
        clause = entry.get("clause", "")
        rule = Rule(name, tuple(cases), entry.get("reason", ""), clause, entry.get("default", False), assumption)
        return _shared(self.lowering.rule(rule))

    def _add_limit(self, name: str, entry: Table, rules: dict[str, Rule], given: Sequence[str]) -> None:
        ignored, take = entry.get("ignore", []), entry.get("take", {})
        for rule in take.keys() & self.replaced:
            if rule not in rules or all(case.stated_name != take[rule] for case in rules[rule].cases):
                # A later file has another law here, which then holds at the limit as it stands.
                take = {key: case for key, case in take.items() if key != rule}
                entry = {key: value for key, value in entry.items() if key != "assumption"}
        terms = self._terms(ignored)
        condition = self._rule(f"{name}_condition", entry | {"equation": entry["condition"]}, terms)
        put = {
            varied: self._checked(f"{varied} = {text}", terms, "equation").args[1]  # in the unit of what it replaces
            for varied, text in entry["put"].items()
        }
        limit = Limit(name, entry["suffix"], put, condition, take, frozenset(self.entries["quantities"]))
        base = {key: rule for key, rule in rules.items() if "@" not in key and not key.endswith("_condition")}
        for key, (source, each) in self.entries["rules"].items():
            if ignored and key in base and "equation" in each and parse(each["equation"]).names() & terms.keys():
                with self.at(source, place_of("rules", key)):
                    base[key] = self._rule(key, each, terms)
        known = self.quantities | self.lowering.quantities
        copies, quantities = limit_rules(limit, self.lowering.rules | base, rules, known, given)
        rules |= copies
        self.quantities = self.quantities | quantities

    def _with_typical(self, quantity: Quantity, terms: dict[str, Expr]) -> Quantity:
        source, entry = self.entries["quantities"].get(quantity.name, (None, {}))
        if source is None or "typical" not in entry:
            return quantity
        with self.at(source, place_of("quantities", quantity.name)):
            low, high = (parse(str(bound)).substitute(terms) for bound in entry["typical"])
        return replace(quantity, typical=(low, high))


def _folded(name: str) -> str:
    """Typed names are matched whatever their case and underscores."""
    return name.lower().replace("_", "")


@lru_cache(maxsize=1024)
def _shared(rule: Rule) -> Rule:
    """One object for equal rules, so that what it caches of itself is worked out once."""
    return rule


@lru_cache(maxsize=256, typed=True)
def _constant(name: str, value: float) -> Rule:
    equation = call("=", sym(name), num(exact(value)))
    return Rule(name, (Case("", equation, equation),), default=True)


@lru_cache(maxsize=4096)
def _coherent(node: Expr, units: frozenset[tuple[str, str]]) -> Expr:
    """Most rules recur in every model and edition."""
    return coherent(node, {name: unit_of(unit) for name, unit in units})[0].rewrite(_without_unit_factors)


def _without_unit_factors(node: Expr) -> Expr:
    """A factor of 1[m] has done its work once the conversions are in."""
    ones = [arg.op == "num" and arg.value == 1 and bool(arg.name) for arg in node.args]
    if node.op not in ("mul", "div") or not any(ones):
        return node
    return rebuilt(node.with_args(ONE if is_one else arg for arg, is_one in zip(node.args, ones, strict=True)))


def _quantity(name: str, entry: Table) -> Quantity:
    if parse_unit(entry.get("unit", "")) is None:
        raise InputError(f"unknown unit '{shortened(entry['unit'])}'")
    bounds = (exact(entry["range"][0]), exact(entry["range"][1])) if "range" in entry else None
    if bounds and bounds[0] < 0 and not entry.get("signed"):
        raise InputError("its range goes below zero, so it needs signed = true")
    fields: Table = {"symbol": symbol_for(name)}
    fields |= {key: entry[key] for key in entry.keys() - {"range", "typical", "value", "aliases"}}
    fields["also_named"] = tuple(entry.get("also_named", ()))
    return Quantity(name, **fields, range=bounds, aliases=tuple(entry.get("aliases", ())))
