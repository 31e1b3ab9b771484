"""Results labelled by name, and how they are saved and read back."""
