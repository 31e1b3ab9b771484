"""The symbol table, the checks on a model, and its transformations."""
