"""Internal: one module for each subcommand. Heavy imports wait until one runs."""
