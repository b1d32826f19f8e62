"""From a document's statements to findings. Each kind of check has a file."""
