"""Turns results into documents, and documents into text, Markdown, LaTeX or HTML."""
