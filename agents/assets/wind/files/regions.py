"""A coarse map of where wind plants are built, to name a site and to notice swapped degrees."""

# South, north, west and east edges in degrees. The first box that holds a place names it.
_REGIONS = (
    ("North America", 24, 72, -170, -52),
    ("Central America or the Caribbean", 8, 24, -116, -59),
    ("Hawaii", 18, 23, -161, -154),
    ("South America", -25, 13, -92, -34),
    ("South America", -56, -25, -76, -46),
    ("Iceland", 63, 67, -25, -13),
    ("Europe", 36, 72, -11, 26),
    ("Europe", 42, 72, 26, 60),
    ("the Atlantic islands", 14, 40, -32, -15),
    ("North Africa or the Mediterranean", 18, 36, -18, 34),
    ("West or Central Africa", 4, 18, -18, 28),
    ("West or Central Africa", -12, 4, 8, 28),
    ("East Africa", -12, 18, 28, 41.5),
    ("East Africa", 8, 18, 41.5, 45),
    ("southern Africa", -35, -12, 11, 41),
    ("Madagascar or the Mascarenes", -26, -12, 43, 64),
    ("the Middle East", 16.5, 42, 26, 60),
    ("Central or North Asia", 37, 72, 60, 98),
    ("South Asia", 24, 37, 60, 98),
    ("South Asia", 5, 24, 68, 98),
    ("East Asia", 20, 72, 98, 163),
    ("Southeast Asia", -11, 20, 94, 155),
    ("Australia or New Zealand", -48, -11, 112, 179),
)


def region_of(latitude_deg: float, longitude_deg: float) -> str | None:
    """Return the region that a place is in, or None for oceans, the poles and Somalia."""
    for name, south, north, west, east in _REGIONS:
        if south <= latitude_deg <= north and west <= longitude_deg <= east:
            return name
    return None


def place_text(latitude_deg: float, longitude_deg: float) -> str:
    """Describe a place, as in `32.500 N, 100.250 W, in North America`."""
    region = region_of(latitude_deg, longitude_deg)
    return (
        f"{abs(latitude_deg):.3f} {'S' if latitude_deg < 0 else 'N'}, "
        f"{abs(longitude_deg):.3f} {'W' if longitude_deg < 0 else 'E'}, "
        + (f"in {region}" if region else "far from the regions where wind plants stand")
    )
