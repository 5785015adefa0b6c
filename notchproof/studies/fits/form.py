"""The user's own form, which may be nonlinear in its coefficients."""

import ast
import keyword
import math

import numpy as np

from notchproof.errors import BadInput
from notchproof.inputs.expressions import CONSTANTS, FUNCTIONS, expression
from notchproof.meshes.geometry.curves import Array
from notchproof.studies.fits.exports import tidied
from notchproof.studies.fits.latex import as_latex
from notchproof.studies.fits.model import FitModel, values_of
from notchproof.studies.study import Study

STEP = 1e-5  # of a coefficient, for central differences. Their error is then about 1e-10


class Form(FitModel):
    def __init__(self, study: Study) -> None:
        spec, path = study.entry.fit, (*study.root, "fit")
        assert spec
        assert spec.form is not None
        self.cases = [each.names for each in study.entries]
        self.names, self.start = [*spec.coefficients], np.array([*spec.coefficients.values()])
        with study.places.at(*path):
            if spec.variables or spec.degrees or spec.base != "1":
                raise BadInput("`form` takes the place of base, variables and degrees. Keep one.")
            if not spec.coefficients:
                raise BadInput("coefficients is missing. Give each free name a starting value.")
        with study.places.at(*path, "form"):
            self.form = expression(spec.form)
        taken = {*study.kind.parameters(), *self.cases[0], *CONSTANTS, *FUNCTIONS}
        for name in self.names:
            with study.places.at(*path, "coefficients", name):
                if name in taken or keyword.iskeyword(name):
                    raise BadInput(f"{name} already has a meaning in this study. Rename it.")
                if name not in self.form.names:
                    raise BadInput(f"the form has no {name}, so it is not determined. Take it out.")
        with study.places.at(*path, "form"):
            self.form.check_names({*self.cases[0], *self.names})
        with study.places.at(*path, "coefficients"):
            if len(self.names) >= len(self.cases):
                raise BadInput(
                    f"{len(self.cases)} cases cannot determine {len(self.names)} coefficients and "
                    "test them too. Add cases."
                )
            try:
                values_of(spec.form, [each | spec.coefficients for each in self.cases])
            except BadInput as error:
                raise BadInput(f"with these starting values, {error}") from None
        self.positions = self._positions()

    def _positions(self) -> Array:
        columns = [np.zeros(len(self.cases))]
        for name in sorted(self.form.names - {*self.names, *CONSTANTS}):
            values = np.array([each[name] for each in self.cases])
            ranks = np.unique(values, return_inverse=True)[1]
            columns += [2 * ranks / ranks.max() - 1] if ranks.any() else []
        return np.column_stack(columns[1:] or columns)

    def predict(self, coefficients: Array) -> Array:
        given = dict(zip(self.names, coefficients.tolist(), strict=True))
        try:
            values = np.array([self.form(each | given) for each in self.cases], float)
        except BadInput:
            return np.full(len(self.cases), math.nan)
        return np.where(np.abs(values) < 1e100, values, math.nan)

    def jacobian(self, coefficients: Array) -> Array:
        here, columns = self.predict(coefficients), []
        sizes = np.maximum(np.abs(coefficients), 0.01 * np.where(self.start, np.abs(self.start), 1))
        for step in np.diag(STEP * sizes):
            up, down = (self.predict(coefficients + sign * step) - here for sign in (1, -1))
            # At the edge of a function's domain, one side must do.
            change = np.where(np.isnan(up), -down, np.where(np.isnan(down), up, (up - down) / 2))
            change[~(np.abs(change) > 1e-14 * np.abs(here))] = 0  # round-off, or no value
            columns.append(change / step.max())
        return np.column_stack(columns)

    def text(self, coefficients: Array) -> str:
        numbers = dict(zip(self.names, coefficients.tolist(), strict=True))

        class WithNumbers(ast.NodeTransformer):
            def visit_Name(self, node: ast.Name) -> ast.expr:
                if node.id not in numbers:
                    return node
                return ast.parse(f"{numbers[node.id]:.15g}", mode="eval").body

        return tidied(ast.unparse(WithNumbers().visit(ast.parse(self.form.source))))

    def printed(self) -> str:
        return self.form.source

    def latex(self, coefficients: Array | None) -> list[str]:
        return [as_latex(self.form.source if coefficients is None else self.text(coefficients))]
