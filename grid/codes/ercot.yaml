# ERCOT's requirements for wind. Only the power factor was read in a document that cites the Protocols.
title: ERCOT
frequency_hz: 60
tests:
  setpoint_down:
    {kind: power_step, order: setpoint, from_share: 0.8, to_share: 0.5, band_share: 0.04,
     limit: 30, source: the 8% of GREDP, unverified: true}
  setpoint_up:
    {kind: power_step, order: setpoint, from_share: 0.5, to_share: 0.8, band_share: 0.064,
     limit: 30, source: the 8% of GREDP, unverified: true}
  regulation_begins:
    {kind: power_step, order: setpoint, from_share: 0.6, to_share: 0.7, reach: 0.1, limit: 5,
     source: Protocols 3.17.1, unverified: read at second hand}
  ramp:
    {kind: ramp, from_share: 0.5, to_share: 0.8, share_per_min: 0.2, limit: 10,
     unverified: true}
  over_frequency:
    {kind: frequency_step, function: control, threshold_hz: 0.017, droop: 0.05, step_hz: 0.2,
     reach: 0.75, limit: 20, source: BAL-001-TRE, unverified: true}
  under_frequency:
    {kind: frequency_step, function: control, threshold_hz: 0.017, droop: 0.05, step_hz: -0.2,
     delta_share: 0.1, reach: 0.75, limit: 20, source: BAL-001-TRE, unverified: true}
  voltage_step:
    {kind: voltage_step, of: grid, step_pu: -0.03, droop: 0.04, range_share: 0.3287, reach: 0.9,
     limit: 10, unverified: true}
  pq_capability:
    {kind: pq_capability, envelope: [[0.1, -0.3287, 0.3287], [1, -0.3287, 0.3287]], limit: 0,
     source: Protocols 3.15}
  uq_capability:
    kind: uq_capability
    envelope: [[0.95, 0, 0.3287], [1, -0.3287, 0.3287], [1.04, -0.3287, 0.3287], [1.05, -0.3287, 0]]
    limit: 0
    unverified: true
  ride_through:
    {kind: ride_through, curve: [[0, 0], [0.15, 0], [1.75, 0.9]], limit: 1,
     source: IEEE 2800 for the time, unverified: true}
  high_voltage:
    {kind: withstand, step_hz: 0, voltage_pu: 1.2, for_s: 1, limit: 10,
     source: IEEE 2800, unverified: true}
  low_frequency:
    {kind: withstand, step_hz: -3, voltage_pu: 1, for_s: 299, limit: 2,
     source: IEEE 2800, unverified: true}
