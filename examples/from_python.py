"""Any function can be a formula, and a study is read as tables."""

import notchproof


def heywood(semi_across: float, width: float) -> float:
    return 2 + (1 - 2 * semi_across / width) ** 3


print(notchproof.solve("holed-plate", width=10, semi_across=2, semi_along=2, formulas=[heywood]))

study = notchproof.run_study(
    "holed-plate",
    set={"width": 10, "semi_along": "semi_across"},
    sweep={"semi_across": [0.5, 1.5, 2.5, 3.5, 4.5]},
    limit={"formula": heywood, "over": "semi_across", "tolerance": "2%"},
)
for row in study.limits:
    print(f"Within 2 % for semi_across from {row['from']:.3g} to {row['to']:.3g}")
