"""The plant in markets that clear on a transmission net, and whose prices it moves."""
