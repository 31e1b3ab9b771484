"""Why a solve failed, in the names and lines of the model file."""
