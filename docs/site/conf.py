"""Sphinx's settings. build.py gathers the sources."""

import grslib

project, release = "grslib", grslib.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]

nb_execution_mode = "off"  # the committed notebooks hold their outputs, which nbval checks
nb_merge_streams = True
nb_render_markdown_format = "myst"  # computed prose and tables
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 4
myst_dmath_double_inline = True

default_role = "code"  # docstrings mark code with single backticks
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings say it better: NumPy's ArrayLike alone takes three lines
add_module_names = False
autodoc_preserve_defaults = True
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"grslib {release}"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = html_show_copyright = False
