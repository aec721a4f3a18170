"""A parse as something to walk through: paths, frames, and the source beside them."""
