"""The battery: its power and energy limits, its use for firming, and its wear."""
