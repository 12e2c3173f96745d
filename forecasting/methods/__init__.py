"""The forecasting methods: one contract, one registry, one file per family."""
