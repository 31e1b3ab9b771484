"""From a model file to generated modules and `modfile.json`."""
