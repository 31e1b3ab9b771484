"""Responses and moments of a first-order rule, and of simulated data."""
