"""The processes that work on uploads: their queue, their sandbox and their tasks."""
