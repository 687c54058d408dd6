"""The physical models of what stands behind the point of connection: turbines and storage."""
