"""Properties of one phase."""

from tieline_eos.properties import derivatives  # noqa: F401 (it completes the catalogue)
