"""Turns a file into spans of mathematics and prose that know where they stand. One reader for each format."""

from rcsym.documents.model import Document, Source, Span
from rcsym.documents.reading import SUFFIXES, read_document, read_text

__all__ = ["SUFFIXES", "Document", "Source", "Span", "read_document", "read_text"]
