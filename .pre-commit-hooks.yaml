- id: rcsym-audit
  name: rcsym audit
  description: Check the calculations in documents.
  entry: rcsym audit
  language: python
  files: '(?i)\.(md|markdown|qmd|rmd|tex|rst|ipynb)$'
  require_serial: true
