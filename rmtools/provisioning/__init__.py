"""The `spares` programs: stock lists that are found by formula, or searched or checked by simulation."""
