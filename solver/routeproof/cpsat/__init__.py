"""CP-SAT models: bin packing, route selection and a compact routing model."""
