"""What results that are made of several tables have in common."""

from dynpre.results.table import Table


class Tabular:
    """Shows its tables in a terminal and in a notebook."""

    def tables(self) -> dict[str, Table]:
        """Each table, by a name that is fit for a file."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self.tables().values())) or f"{type(self).__name__}()"

    def _repr_html_(self) -> str:
        return "".join(table._repr_html_() for table in self.tables().values())
