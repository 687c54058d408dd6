# turbines at maximum power; only the battery tracks
name: pmc
