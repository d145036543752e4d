"""The other outputs of an ODD: one model for `explain` and the reference pages, and Trang's conversions."""
