"""Rules about ODDs (`odd`) and about TEI documents (`documents`). The folder `rules` is their catalogue."""
