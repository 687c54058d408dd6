# Svenska kraftnät's SvKFS 2005:2 for plants above 25 MW, as Hedberg (2015) reports it.
# The regulation itself was not at hand. Since April 2019 new plants follow EIFS 2018:2.
title: Sweden, SvKFS 2005:2
frequency_hz: 50
tests:
  run_back:  # from full power to below 20%
    {kind: power_step, order: protection, from_share: 1, to_share: 0, reach: 0.8, limit: 5,
     source: Hedberg 3.3.3}
  limit:
    {kind: power_step, order: limit, from_share: 1, to_share: 0.5, band_share: 0.02, limit: 30,
     source: Hedberg 3.3.3, unverified: time and band}
  ramp:
    {kind: ramp, from_share: 0.9, to_share: 0.1, mw_per_min: 30, limit: 10,
     source: Hedberg 3.3.3, unverified: limit}
  voltage_up:
    {kind: voltage_step, of: setpoint, step_pu: 0.05, droop: 0.04, range_share: 0.2,
     band_share: 0.01, limit: 60, source: Hedberg 3.3.3, unverified: all but the step}
  voltage_down:
    {kind: voltage_step, of: setpoint, step_pu: -0.05, droop: 0.04, range_share: 0.2,
     band_share: 0.01, limit: 60, source: Hedberg 3.3.3, unverified: all but the step}
  zero_exchange:
    {kind: pq_capability, envelope: [[0, 0, 0], [1, 0, 0]], limit: 0, source: Hedberg 3.3.3}
  ride_through:
    {kind: ride_through, curve: [[0, 0.25], [0.25, 0.25], [0.25, 0.9], [1, 0.9]], limit: 5,
     up_to_mw: 100, source: Hedberg 3.3.2, unverified: true}
  ride_through_large:
    {kind: ride_through, curve: [[0, 0], [0.25, 0], [0.25, 0.25], [0.75, 0.9]], limit: 5,
     above_mw: 100, source: Hedberg 3.3.2 and 3.4, unverified: recovery and limit}
  low_frequency:
    {kind: withstand, step_hz: -2.5, voltage_pu: 0.95, for_s: 1800, limit: 5,
     source: Hedberg table 3.11}
  low_voltage:
    {kind: withstand, step_hz: -1, voltage_pu: 0.9, for_s: 1800, limit: 2,
     source: Hedberg table 3.11, unverified: limit}
  high_voltage:
    {kind: withstand, step_hz: 1, voltage_pu: 1.1, for_s: 3600, limit: 10,
     source: Hedberg table 3.11}
