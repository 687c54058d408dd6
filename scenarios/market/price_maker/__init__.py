"""The plant as a price maker, in nodal markets that clear on a transmission network."""
