"""Up to `WIDTH` variants of one structure, interleaved in memory so that a kernel sees lanes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from solskin.arrays import Array, Values
from solskin.physics.building.zone import Surface, Zone
from solskin.physics.heat.heat_system import HeatSystem
from solskin.physics.skin.heat_balance import Skin
from solskin.simd.hourly_transfer import HourlyTransfer
from solskin.simd.lanes import WIDTH
from solskin.simd.records import FilledRecord, Records

FieldAddress = tuple[str, int, str]  # the part, the record's index in it, and a dotted field name
State = Mapping[str, Records]  # a copy of each part's records

_PART_RECORDS = {"zones": Zone, "surfaces": Surface, "skins": Skin, "systems": HeatSystem}
_SURFACE_SWITCHES = itemgetter("boundary", "skin", "poa_is_given")
_SKIN_SWITCHES = itemgetter("is_collector", "has_host", "has_fan", "is_pane", "poa_is_given")


@dataclass
class VariantRecords:
    """One variant's records, and the series that change some of their fields by the interval."""

    zones: list[FilledRecord] = field(default_factory=list)
    surfaces: list[FilledRecord] = field(default_factory=list)
    skins: list[FilledRecord] = field(default_factory=list)
    systems: list[FilledRecord] = field(default_factory=list)
    series: dict[FieldAddress, Array] = field(default_factory=dict)

    def set_field(self, address: FieldAddress, value: Values) -> None:
        """Give a field a constant value, or one for each interval."""
        if isinstance(value, np.ndarray):
            self.series[address] = value
            return
        part, index, name = address
        *path, last = name.split(".")
        record = getattr(self, part)[index]
        for step in path:
            record = record[step]
        record[last] = value

    def structure_key(self) -> Hashable:
        """Give the counts and switches that must be equal for variants to share a batch."""
        surfaces, skins = tuple(map(_SURFACE_SWITCHES, self.surfaces)), tuple(map(_SKIN_SWITCHES, self.skins))
        systems = [(s["mode"], s["has_boreholes"], s["heats_zone"], s["store"]["heated_layers"]) for s in self.systems]
        return len(self.zones), surfaces, skins, tuple(systems)


class BatchViews(NamedTuple):
    """One block of memory, whose shape is (fields, WIDTH), and a view of each part's records in it."""

    memory: Array
    zones: Array
    surfaces: Array
    skins: Array
    systems: Array


@cache
def _field_offset(part: str, name: str) -> int:
    """Give the position of a dotted field in a part's record, counted in floats."""
    dtype: Any = _PART_RECORDS[part].dtype
    offset = 0
    for step in name.split("."):
        dtype, within = dtype.fields[step][:2]
        offset += within
    return offset // 8


class Batch:
    """The records of up to `WIDTH` variants in one block of memory. Spare lanes repeat the first variant."""

    def __init__(self, variants: Sequence[VariantRecords]) -> None:
        self.variants = variants
        self._sizes = {part: kind.dtype.itemsize // 8 for part, kind in _PART_RECORDS.items()}
        self._spans: dict[str, slice] = {}
        rows = 0
        for part, size in self._sizes.items():
            self._spans[part] = slice(rows, rows := rows + size * len(getattr(variants[0], part)))
        unaligned = np.empty((rows + 1) * WIDTH)
        start = -(unaligned.ctypes.data // 8) % WIDTH  # lanes load fastest from whole cache lines
        memory = unaligned[start : start + rows * WIDTH].reshape(rows, WIDTH)
        records = chain.from_iterable(getattr(variant, part) for variant in variants for part in _PART_RECORDS)
        memory[:, : len(variants)] = np.frombuffer(b"".join(map(np.void.tobytes, records))).reshape(-1, rows).T
        memory[:, len(variants) :] = memory[:, :1]
        views = (memory[self._spans[part]].reshape(-1, size, WIDTH) for part, size in self._sizes.items())
        self.parts = BatchViews(memory, *views)
        # The kernel steps as many modes as the slowest wall has. The others' spare modes are empty.
        counts = self.parts.surfaces[:, _field_offset("surfaces", "wall.mode_count")]
        counts[:] = counts.max(axis=1, keepdims=True)

    def row_of_field(self, address: FieldAddress) -> int:
        """Give the row of the batch's memory that holds a field."""
        part, index, name = address
        return int(self._spans[part].start + index * self._sizes[part] + _field_offset(part, name))

    def rows_of_fields(self, addresses: Sequence[FieldAddress]) -> Array:
        return np.array([self.row_of_field(address) for address in addresses], dtype=np.int64)

    def make_hourly_transfer(self, intervals: int, traced: Sequence[FieldAddress]) -> HourlyTransfer:
        """Gather the variants' input series for a kernel, and make room for the fields that it traces."""
        addresses = {address for variant in self.variants for address in variant.series}
        first = self.variants[0].series
        shared = [a for a in first if all(variant.series.get(a) is first[a] for variant in self.variants)]
        varied = sorted(addresses - set(shared))
        alike = np.array([first[address] for address in shared], dtype=float).reshape(len(shared), intervals)

        series = np.empty((intervals, len(varied), WIDTH))
        for index, address in enumerate(varied):
            given = [variant.series.get(address) for variant in self.variants]
            given += given[:1] * (WIDTH - len(given))
            constants = self.parts.memory[self.row_of_field(address)]
            for lane, values in enumerate(given):
                series[:, index, lane] = constants[lane] if values is None else values
        watched = [index for part, index, _ in traced if part == "surfaces"]
        self.parts.surfaces[watched, _field_offset("surfaces", "is_watched")] = 1
        trace = np.empty((len(self.variants), len(traced), intervals))
        return HourlyTransfer(
            self.rows_of_fields(shared), alike, self.rows_of_fields(varied), series, self.rows_of_fields(traced), trace
        )

    def copy_records(self) -> State:
        """Copy every part out of the batch, as plain records of shape (variants, records)."""
        lanes = self.parts.memory[:, : len(self.variants)].T
        return {
            part: np.frombuffer(lanes[:, span].copy(), _PART_RECORDS[part].dtype).reshape(len(lanes), -1)
            for part, span in self._spans.items()
            if span.stop > span.start
        }

    def reset_peak_temps(self) -> None:
        """Reset the skins' peak temperatures."""
        for name in ("peak_temp", "peak_temp_wall"):
            self.parts.skins[:, _field_offset("skins", name)] = -np.inf
