"""Numerical methods: arrays and callables in, arrays out. No names, files or commands."""
