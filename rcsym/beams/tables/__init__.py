"""Tables of beams: CSV as spreadsheets save it, in; a column for each result, out."""
