"""Calculating components: in the request for arithmetic, on workers for simulations."""
