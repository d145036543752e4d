"""The checks of open texts, and what the editor is told of them."""
