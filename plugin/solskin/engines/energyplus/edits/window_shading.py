"""A window's shading devices and controls, and what becomes of them when the window gets PV cells."""

from collections.abc import Iterator

from solskin.engines.energyplus.edits.constructions import layer_names, refuse_switched_construction
from solskin.engines.energyplus.live.coupling_spec import OuterShade
from solskin.engines.energyplus.model.idf_model import Model
from solskin.engines.energyplus.model.idf_text import Fields
from solskin.errors import InputError

_REFUSED_CLASSES = {  # by class: the field that names the window, and why it is refused
    "WindowProperty:StormWindow": ("window_name", "would put a pane before the cells"),
    "WindowProperty:AirflowControl": ("name", "blows air between its panes, which the cells would not feel"),
    "ComplexFenestrationProperty:SolarAbsorbedLayers": ("fenestration_surface", "gives its solar gains by a schedule"),
}


def _point_control_at_material(model: Model, control: Fields) -> str:
    """Make a control name its device's material in place of a construction with the old glass, and give that name."""
    if construction := model.field(control, "construction_with_shading_name"):
        layers = layer_names(model, construction)
        if not layers:
            raise model.unreadable(f"{control[0]} {control[1]!r} names {construction!r}, which is no Construction")
        is_outside = model.field(control, "shading_type").upper().startswith("EXTERIOR")
        model.set_field(control, "shading_device_material_name", layers[0 if is_outside else -1])
        model.set_field(control, "construction_with_shading_name", "")
    return model.field(control, "shading_device_material_name")


def _outer_shade(model: Model, kind: str, material: str) -> OuterShade:
    if kind != "SHADE":
        return OuterShade(kind.title())
    for shade in (fields for fields in model.of("WindowMaterial:Shade") if fields[1].upper() == material.upper()):
        return OuterShade("Shade", model.parse_number(shade, model.field(shade, "solar_transmittance")))
    raise model.unreadable(f"{material!r} is no WindowMaterial:Shade")


def keep_shading_devices(model: Model, window: str, key: str, keeps_panes: bool) -> OuterShade | None:
    """Keep the window's shading devices, and give the exterior one, if any. A refusal names the case's `key`."""
    refuse_switched_construction(model, window, key)
    for kind, (field, why) in _REFUSED_CLASSES.items():
        if any(model.field(fields, field).upper() == window.upper() for fields in model.of(kind)):
            raise InputError(f"{key}: the {kind} of {window!r} {why}. Remove it, or choose other windows.")
    shades = set[OuterShade | None]()
    for control in model.of("WindowShadingControl"):
        if window.upper() not in map(str.upper, control[len(model.classes[control[0].lower()].fixed) + 1 :]):
            continue
        kind = model.field(control, "shading_type").upper()
        if kind.startswith("EXTERIOR"):
            shades.add(_outer_shade(model, kind.removeprefix("EXTERIOR"), _point_control_at_material(model, control)))
        elif kind.startswith("INTERIOR"):
            _point_control_at_material(model, control)
            shades.add(None)
        elif model.field(control, "construction_with_shading_name") or not keeps_panes:
            raise InputError(
                f"{key}: the WindowShadingControl {control[1]!r} works within the glass of {window!r}, which the "
                "skin replaces. Take that window out of the control, or choose other windows."
            )
    if len(shades) > 1:
        raise InputError(f"{key}: {window!r} has an outside shade and another, and only one can be followed.")
    return next(iter(shades), None)


def pv_window_warnings(model: Model, window: str, construction: str, is_traced: bool) -> Iterator[str]:
    """Warn of what PV glazing drops or ignores of a window's model."""
    if not layer_names(model, construction):
        yield f"PV glazing replaces all of the construction {construction!r}, with any shades that are part of it."
    multipliers = (fields[1].upper() for fields in model.of("SurfaceProperty:IncidentSolarMultiplier"))
    if is_traced and window.upper() in multipliers:
        yield "The cells' irradiance is traced, and takes no account of SurfaceProperty:IncidentSolarMultiplier."
