"""Formulas as trees that keep the form in which they were written. Knows nothing of rules or concrete."""
