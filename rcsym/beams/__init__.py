"""Analysis and design of beams. This layer chooses and compares; every number comes from a derived kernel."""
