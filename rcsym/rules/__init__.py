"""The mechanics of concrete flexure and the code provisions, as rule files, and the catalogue that composes them."""
