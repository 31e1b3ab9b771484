"""Loads the generated files, keeps the Context, and runs commands."""
