"""Sphinx's settings for the API reference, which it generates from the docstrings."""

import nagio

project = "nagio"
release = nagio.__version__

extensions = ["sphinx.ext.autodoc", "sphinx.ext.napoleon"]

# Each page documents the names in one public package's __all__.
autodoc_default_options = {"members": True, "show-inheritance": True}
autodoc_mock_imports = ["cvxpy"]  # which is optional
autodoc_typehints = "signature"
autodoc_preserve_defaults = True
python_use_unqualified_type_names = True
maximum_signature_line_length = 100

# A name in single backticks becomes a link if it is documented, and code otherwise.
default_role = "py:obj"
napoleon_google_docstring = False
# These two keep entries such as "line, column : int" whole.
napoleon_use_param = False
napoleon_custom_sections = [("Attributes", "params_style")]

html_show_copyright = False
html_show_sourcelink = False


def is_bare_field(app, what, name, member, skip, options):
    """A named tuple's signature shows its fields, so their stock docstrings would add nothing."""
    return (getattr(member, "__doc__", None) or "").startswith("Alias for field") or None


def setup(app):
    app.connect("autodoc-skip-member", is_bare_field)
