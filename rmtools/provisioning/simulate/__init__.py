"""`spares simulate`: a spares network run event by event, beside what the formulas give for it."""
