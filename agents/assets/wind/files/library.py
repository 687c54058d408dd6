"""The names in FLORIS's turbine library, which the config needs before any reader is loaded."""

DEFAULT_TURBINE = "nrel_5MW"
LIBRARY = (DEFAULT_TURBINE, "iea_10MW", "iea_15MW", "iea_22MW")
