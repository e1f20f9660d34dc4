"""The defaults that a run rests on, ranked by what they could do to its verdict."""

from solskin.report import wording
from solskin.report.charts import BLUE, RED, Chart, layout, numbers, plain
from solskin.report.page import Table
from solskin.simulation.summary import Summary
from solskin.studies.sensitivity import Swing

_MOST_BARS = 10
_MOST_NAMED = 3


def _value(swing: Swing, value: object) -> str:
    if swing.key.endswith("horizon_deg") and isinstance(value, tuple):
        return f"{value[0]}° all round"
    return f"{value:.3g}" if isinstance(value, float) and abs(value) < 1000 else wording.input_text(swing.key, value)


def could_flip(swings: list[Swing], summary: Summary) -> list[str]:
    """A sentence for the verdict, if one default alone can reverse it."""
    flipping = [swing for swing in swings if swing.flips]
    if not flipping:
        return []
    pays = summary["npv"] >= 0
    named = [f"{swing.key} at {_value(swing, swing.worst if pays else swing.best)}" for swing in flipping[:_MOST_NAMED]]
    if len(flipping) > _MOST_NAMED:
        named.append(f"{len(flipping) - _MOST_NAMED} more")
    choices = " or ".join(filter(None, [", ".join(named[:-1]), named[-1]]))
    return [f"One default alone can flip this verdict: it would {'not ' if pays else ''}pay with {choices}."]


def tornado(swings: list[Swing], summary: Summary) -> list[Chart]:
    if not (shown := swings[:_MOST_BARS]):
        return []
    npv = summary["npv"]
    labels = [plain(swing.key).replace(".", ".<br>", 1) if len(swing.key) > 24 else plain(swing.key) for swing in shown]
    ends = (("Worst", RED, "worst"), ("Best", BLUE, "best"))
    data = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": labels,
            "base": npv,
            "x": numbers([getattr(swing, f"npv_{end}") - npv for swing in shown], 6),
            "hovertext": [plain(_value(swing, getattr(swing, end))) for swing in shown],
            "marker": {"color": colour},
        }
        for name, colour, end in ends
    ]
    axis = {"autorange": "reversed", "type": "category"}
    shape = layout(
        f"Net present value, {summary['currency']}", "", 110 + 34 * len(shown), yaxis=axis, barmode="overlay"
    )
    caption = "The NPV with one default at a time at its plausible ends. Give your own values for those on top."
    return [Chart("sensitivity", "The defaults that matter", caption, data, shape, wide=True)]


def ranking(swings: list[Swing], summary: Summary) -> Table:
    def cells(swing: Swing) -> list[str]:
        remarks = ["flips the verdict"] if swing.flips else []
        remarks += ["estimated"] if swing.estimated else []
        return [
            swing.key + (f" ({', '.join(remarks)})" if remarks else ""),
            _value(swing, swing.default),
            _value(swing, swing.worst),
            wording.number("npv", swing.npv_worst),
            _value(swing, swing.best),
            wording.number("npv", swing.npv_best),
        ]

    npv = f"NPV, {summary['currency']}"
    header = ("", "Default", "Worst", npv, "Best", npv)
    return Table("Assumptions, by what a plausible change does", header, list(map(cells, swings)), wide=True)
