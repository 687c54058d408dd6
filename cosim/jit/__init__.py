"""Just-in-time compilation with numba, and the cache of compiled code and of slow arrays."""
