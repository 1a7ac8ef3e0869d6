"""Estimators and tests: arrays in, frozen results out. Import from the submodules."""
