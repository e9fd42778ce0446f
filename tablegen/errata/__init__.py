"""Someone else’s table: read it, find its layout and its functions, and diagnose its cells."""
