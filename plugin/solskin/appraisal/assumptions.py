"""The defaults that a result rests on: every one that the schema does not declare to be idle."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from solskin.appraisal.energies import COLD, HEAT
from solskin.appraisal.first_year import Books
from solskin.case.declaration import Assumption, Uses
from solskin.case.dotted_keys import held_by
from solskin.case.fields import Same, Table, declarations
from solskin.case.schema import Case
from solskin.case.tables.building import IdfBuilding

Derived = Mapping[str, float | str]  # by key: the defaults that depend on the plant's size or on the model


def _uses(case: Case, books: Books) -> Uses:
    meter = books.meter
    involved = {
        Uses.HEATER: HEAT in meter.converted,
        Uses.CHILLER: COLD in meter.converted,
        Uses.SAVINGS: case.has_system,
        Uses.COSTS: books.quote is not None,
        Uses.PV: meter.energies.pv is not None,
        Uses.SOLAR_HEAT: meter.energies.solar_heat is not None,
        Uses.SIMULATION: case.given is None,
        Uses.LAYOUT: case.surroundings is not None,
        Uses.OWN_STEPS: case.given is None and not isinstance(case.building, IdfBuilding),
    }
    return Uses(sum(use.value for use, found in involved.items() if found))


@lru_cache(maxsize=64)
def _defaults(same: Same, prefix: str, uses: Uses) -> list[Assumption]:
    return list(_walk(same.table, prefix, uses))


@lru_cache(maxsize=256)
def _keys_in_use(table: type[Table], uses: Uses) -> list[str]:
    return [name for name, about in declarations(table).items() if about.assumed is not None and about.assumed in uses]


def _walk(table: Table, prefix: str, uses: Uses) -> Iterator[Assumption]:
    declared = declarations(type(table))
    for name in _keys_in_use(type(table), uses):
        about, value, stated = declared[name], table.__dict__[name], table.states(name)
        if (stated or not about.otherwise) and isinstance(value, Table | dict | tuple):
            for step, inner in held_by(table, name):
                yield from _defaults(Same(inner), prefix + step, uses)
        elif not stated and (value is not None or about.otherwise) and (about.matters is None or about.matters(table)):
            yield Assumption(prefix + name, value if isinstance(value, int | float | str) else about.otherwise)


def assumptions(case: Case, books: Books, derived: Derived) -> list[Assumption]:
    """In the order of the schema, after the prices that a cost model gave."""
    meter = books.meter
    in_use = case.model_copy(update={"carrier": {name: meter.rates(name) for name in meter.priced}})
    found = {entry.key: entry for entry in books.quote.assumptions} if books.quote else {}
    found |= {entry.key: entry for entry in _walk(in_use, "", _uses(case, books))}
    for key, value in derived.items():
        table, name = key.split(".")
        if not getattr(case, table).states(name):
            found[key] = Assumption(key, value if isinstance(value, str) else float(value))
    return list(found.values())
