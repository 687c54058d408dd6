# Hedberg's: front first in light wind, back first in strong, all rows for a deep cut
name: state_chart
