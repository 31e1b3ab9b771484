"""The shared expression graph, its derivatives and its temporary terms."""
