"""Derives and proves formulas from rules. Knows nothing of concrete."""
