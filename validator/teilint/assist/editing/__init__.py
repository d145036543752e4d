"""The texts that an editor has open, and the schemas that apply to them."""
