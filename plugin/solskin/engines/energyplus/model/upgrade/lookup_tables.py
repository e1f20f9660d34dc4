"""Converts the three kinds of table of EnergyPlus 9.1 to the `Table:Lookup` that replaced them."""

from collections.abc import Iterator
from itertools import islice, product
from math import prod

from solskin.engines.energyplus.model.upgrade.document import Document, IdfObject, numbered_keys
from solskin.engines.energyplus.model.upgrade.rules import Edit
from solskin.errors import InputError

Points = dict[tuple[float, ...], float]  # from the independent variables to the output
# How each old method interpolates and extrapolates now. Any other fitted a polynomial.
_METHODS = {
    "LINEARINTERPOLATIONOFTABLE": ("Linear", "Constant"),
    "LAGRANGEINTERPOLATIONLINEAREXTRAPOLATION": ("Cubic", "Linear"),
}


def _numbers_from(table: IdfObject, first_key: str) -> Iterator[float]:
    """Give a table's numbers from the field `first_key` on, without the blanks."""
    keys = list(table.fields)
    later_keys = keys[keys.index(first_key) :] if table[first_key] else []
    return (table.field_number(key, 0) for key in later_keys if table[key])


def _listed_points(table: IdfObject, count: int) -> Points:
    """Read rows of the variables and their output."""
    rows = zip(*[_numbers_from(table, "x_value_1#1")] * (count + 1), strict=False)
    return {row[:-1]: row[-1] for row in rows}


def _matrix_points(table: IdfObject, count: int) -> Points:
    """Read the variables' sizes, their values, and then a matrix over the first two for each value of the others."""
    numbers = _numbers_from(table, "number_of_values_for_independent_variable_x1")
    sizes = [int(size) for size in islice(numbers, count)]
    axes = [list(islice(numbers, size)) for size in sizes]
    for axis, key in zip(axes, ("x1_sort_order", "x2_sort_order"), strict=False):
        axis.sort(reverse=table.field_equals(key, "Descending"))
    points = {}
    for _ in range(prod(sizes[2:])):
        others = tuple(islice(numbers, len(sizes[2:])))
        for place, output in zip(product(*reversed(axes[:2])), numbers, strict=False):
            points[*reversed(place), *others] = output
    return points


def _variables_and_points(table: IdfObject) -> tuple[list[str], Points]:
    if table["external_file_name"]:
        raise InputError(f"{table} reads its values from a file, in a form that is gone. Put them into the object")
    if table.kind == "Table:MultiVariableLookup":
        count = int(table.field_number("number_of_independent_variables", 0))
        return [f"x{number}" for number in range(1, count + 1)], _matrix_points(table, count)
    variables = ["x"] if table.kind == "Table:OneIndependentVariable" else ["x", "y"]
    return variables, _listed_points(table, len(variables))


def convert_to_table_lookup(table: IdfObject, document: Document) -> Edit:
    """Turn an old table into a Table:Lookup, and add its independent variables and their list."""
    variables, points = _variables_and_points(table)
    axes = [sorted(set(values)) for values in zip(*points, strict=False)]
    if not points or len(points) != prod(map(len, axes)):
        raise InputError(f"{table} lacks an output for some combination of its variables. Complete its grid")
    method = table["interpolation_method"].upper() or "LAGRANGEINTERPOLATIONLINEAREXTRAPOLATION"
    interpolation, extrapolation = _METHODS.get(method, ("Cubic", "Constant"))
    names = [f"{table['name']} {variable}" for variable in variables]
    for name, variable, axis in zip(names, variables, axes, strict=True):
        fields = {
            "name": name,
            "interpolation_method": interpolation,
            "extrapolation_method": extrapolation,
            "minimum_value": table[f"minimum_value_of_{variable}"],
            "maximum_value": table[f"maximum_value_of_{variable}"],
            "unit_type": table[f"input_unit_type_for_{variable}"],
        }
        document.add("Table:IndependentVariable", fields | numbered_keys("value", list(map(repr, axis))))
    list_name = f"{table['name']} variables"
    members = numbered_keys("independent_variable_name", names)
    document.add("Table:IndependentVariableList", {"name": list_name, **members})
    table.fields = {
        "name": table["name"],
        "independent_variable_list_name": list_name,
        "normalization_method": "DivisorOnly" if table["normalization_reference"] else "",
        "normalization_divisor": table["normalization_reference"],
        "minimum_output": table["minimum_table_output"],
        "maximum_output": table["maximum_table_output"],
        "output_unit_type": table["output_unit_type"],
        **dict.fromkeys(("external_file_name", "external_file_column_number", "external_file_starting_row_number"), ""),
        **numbered_keys("output_value", [repr(points[place]) for place in product(*axes)]),
    }
    document.change_class(table, "Table:Lookup")
    may_move = interpolation != "Linear"
    return Edit(f"became a Table:Lookup, with {interpolation.lower()} interpolation", may_move)
