"""Numbers from the derived formulas: guaranteed digits, densities, condensation and cross-checks."""
