"""From screened expressions to XSLT."""
