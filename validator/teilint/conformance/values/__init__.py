"""Whether one datatype accepts all that another does."""
