# only the simulated losses: wakes, curtailment, cables and the main transformer
name: none
