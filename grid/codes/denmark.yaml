# Energinet's Technical Regulation 3.2.5 (2014) for plants above 25 MW, as Hedberg (2015) reports it.
# The regulation itself was not at hand. Since April 2019 new plants follow later rules.
title: Denmark, category D
frequency_hz: 50
tests:
  limit_begins:
    {kind: power_step, order: limit, from_share: 1, to_share: 0.2, reach: 0.1, limit: 2,
     source: Hedberg 3.2.3}
  limit_down:
    {kind: power_step, order: limit, from_share: 1, to_share: 0.5, band_share: 0.01, limit: 10,
     source: Hedberg 3.2.3, unverified: band}
  limit_up:
    {kind: power_step, order: limit, from_share: 0.5, to_share: 0.8, band_share: 0.016, limit: 10,
     source: Hedberg 3.2.3, unverified: band}
  delta:
    {kind: power_step, order: delta, from_share: 0, to_share: 0.2, band_share: 0.016, limit: 10,
     source: Hedberg 3.2.3, unverified: band}
  gradient:
    {kind: ramp, from_share: 0.9, to_share: 0.4, share_per_min: 0.5, limit: 10,
     source: Hedberg 3.2.3, unverified: rate and limit}
  protection_begins:
    {kind: power_step, order: protection, from_share: 1, to_share: 0.4, reach: 0.1, limit: 1,
     source: Hedberg 3.2.3}
  protection:
    {kind: power_step, order: protection, from_share: 1, to_share: 0.4, band_share: 0.008,
     limit: 10, source: Hedberg 3.2.3, unverified: band}
  over_frequency:
    {kind: frequency_step, function: response, threshold_hz: 0.2, droop: 0.05, step_hz: 0.7,
     band_share: 0.016, limit: 15, source: Hedberg 3.2.3, unverified: droop and band}
  under_frequency:
    {kind: frequency_step, function: control, threshold_hz: 0.02, droop: 0.05, step_hz: -0.42,
     delta_share: 0.2, band_share: 0.019, limit: 15,
     source: Hedberg 3.2.3, unverified: droop and band}
  q_step:
    {kind: q_step, from_share: -0.2, to_share: 0.2, band_share: 0.005, limit: 30,
     source: Hedberg 3.2.3, unverified: band}
  power_factor:
    {kind: power_factor_step, power_factor: 0.95, power_share: 0.8, band_share: 0.005, limit: 30,
     source: Hedberg 3.2.3, unverified: band}
  voltage_begins:
    {kind: voltage_step, of: setpoint, step_pu: 0.02, droop: 0.04, range_share: 0.33, reach: 0.1,
     limit: 2, source: Hedberg 3.2.3, unverified: droop}
  voltage_step:
    {kind: voltage_step, of: setpoint, step_pu: 0.02, droop: 0.04, range_share: 0.33,
     band_share: 0.005, limit: 10, source: Hedberg 3.2.3, unverified: droop and band}
  pq_capability:
    kind: pq_capability
    envelope: [[0, 0, 0], [0.2, -0.33, 0.33], [0.8, -0.33, 0.33], [1, -0.228, 0.228]]
    limit: 0
    source: Hedberg 5.3
  uq_capability:
    kind: uq_capability
    envelope: [[0.9, 0, 0.228], [0.96, -0.228, 0.228], [1.02, -0.228, 0.228], [1.06, -0.228, 0]]
    limit: 0
    source: an illustration of Hedberg's figure 3.12
    unverified: corners
  ride_through:
    {kind: ride_through, curve: [[0, 0.2], [0.5, 0.2], [1.5, 0.9]], limit: 5,
     source: Hedberg 3.2.2, unverified: curve}
  reactive_current:
    {kind: reactive_current, dip_pu: 0.5, for_s: 0.5, after_s: 0.1, current_pu: 1, limit: 0.2,
     source: Hedberg 3.2.2, unverified: true}
  low_frequency:
    {kind: withstand, step_hz: -3, voltage_pu: 0.9, for_s: 30, limit: 2,
     source: Hedberg table 3.8, unverified: limit}
  high_frequency:
    {kind: withstand, step_hz: 1.5, voltage_pu: 1.1, for_s: 1800, limit: 2,
     source: Hedberg table 3.8, unverified: limit}
