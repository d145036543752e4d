"""Where the TEI Stylesheets, and so users' editors, read an ODD otherwise than we do.

Each module finds one family of such lines, and says how the Stylesheets read them. `reading` makes the
grammar that follows. None of this bears on our own grammar.
"""
