"""Running rules on documents."""
