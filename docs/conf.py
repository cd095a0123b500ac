"""The Sphinx configuration; `make docs` builds the site into build/docs."""

import multisel

project = "multisel"
release = multisel.__version__
copyright = "the multisel developers"

extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx_gallery.gen_gallery"]
default_role = "py:obj"
highlight_language = "pycon"
myst_heading_anchors = 3

templates_path = ["templates"]
exclude_patterns = ["templates"]
toc_object_entries_show_parents = "hide"
# Otherwise this page and the function's would be one file on macOS and Windows.
autosummary_filename_map = {"multisel.Posterior": "multisel.Posterior-class"}
autodoc_typehints = "none"
numpydoc_show_class_members = False
numpydoc_attributes_as_param_list = True

sphinx_gallery_conf = {
    "examples_dirs": "../python/examples",
    "gallery_dirs": "generated/examples",
    "filename_pattern": ".",
    "ignore_pattern": r"demo\.py",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
    "show_signature": False,
    "capture_repr": (),
    "abort_on_example_error": True,
}

html_theme = "pydata_sphinx_theme"
html_title = "multisel"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_show_sourcelink = False
html_theme_options = {"header_links_before_dropdown": 7, "navbar_align": "left"}
# A section of one page has nothing for the sidebar to list.
html_sidebars = {name: [] for name in ("index", "install", "tutorial", "cpp")}
