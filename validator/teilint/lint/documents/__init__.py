"""Rules about TEI documents."""
