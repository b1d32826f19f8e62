"""Chooses the writer for a format."""

from rcsym.render.document import Document


def written(document: Document, form: str, fragment: bool = False) -> str:
    if form == "latex":
        from rcsym.render.tex import as_latex

        return as_latex(document, fragment)
    if form == "markdown":
        from rcsym.render.markdown import as_markdown

        return as_markdown(document)
    if form == "html":
        from rcsym.render.page import as_html

        return as_html(document, fragment)
    from rcsym.render.text import as_text

    return as_text(document)


class Report:
    """A result that can be written in each format, and that Jupyter shows as mathematics."""

    def _document(self, form: str, brief: bool) -> Document:
        raise NotImplementedError

    def latex(self, *, fragment: bool = False, brief: bool = False) -> str:
        """A whole LaTeX document, or with `fragment` a piece to \\input."""
        return written(self._document("latex", brief), "latex", fragment)

    def markdown(self, *, brief: bool = False) -> str:
        return written(self._document("markdown", brief), "markdown")

    def html(self, *, fragment: bool = False, brief: bool = False) -> str:
        return written(self._document("html", brief), "html", fragment)

    def __str__(self) -> str:
        return written(self._document("text", False), "text")

    def _repr_markdown_(self) -> str:
        return self.markdown()
