"""Rewrites a derivation's formulas the way a textbook would print them. The prover checks what comes out."""
