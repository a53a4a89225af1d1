"""Plan files: the options of `launch` and the definitions of variants, in TOML."""
