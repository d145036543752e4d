"""Whether content matches a model, by derivatives."""
