"""The public functions and their results. Each module loads only what its function needs."""
