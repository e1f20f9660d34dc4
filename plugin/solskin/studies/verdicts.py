"""What a study found, as plain data."""

import json
import re
from collections import Counter, defaultdict
from typing import Any

import pandas as pd

from solskin.studies.execution.evaluation import SEPARATOR
from solskin.studies.execution.runner import Study
from solskin.studies.risk import risk_summary
from solskin.studies.sweep import ranked


def best_first(study: Study) -> pd.DataFrame:
    return ranked(study.table, study.figure) if study.kind == "sweep" else study.table


def common_warnings(study: Study, most: int = 12) -> list[str]:
    """The variants' own warnings, commonest first. Of those that differ only in their numbers, one is shown."""
    texts = study.table["warnings"].head(1) if study.kind == "optimize" else study.table["warnings"]
    counts: Counter[str] = Counter()
    examples: dict[str, set[str]] = defaultdict(set)
    for joined, count in texts.value_counts().items():
        kinds = {re.sub(r"[-+]?\d[\d,.]*", "#", text): text for text in joined.split(SEPARATOR) if text}
        counts.update(dict.fromkeys(kinds, count))
        for kind, text in kinds.items():
            examples[kind].add(text)
    found = []
    for kind, count in counts.most_common(most):
        wordings = examples[kind]
        where = f"In {count:,} of {len(texts):,} variants{', for example' * (len(wordings) > 1)}: "
        found.append(where * (count < len(texts) or len(wordings) > 1) + min(wordings))
    return found + [f"{len(counts) - most:,} rarer warnings are in the table."] * (len(counts) > most)


def study_summary(study: Study) -> dict[str, Any]:
    if study.kind == "risk":
        found = risk_summary(study)
    else:
        best = json.loads(best_first(study).iloc[0].drop("warnings").to_json(double_precision=15))
        found = {"variants": len(study.table), "failed": int(study.table["error"].notna().sum()), "best": best}
    return {
        **{"name": study.case.name, "currency": study.case.economics.currency, "figure": study.figure, **found},
        **{"assumptions": study.assumptions, "warnings": study.notes + common_warnings(study)},
    }
