# The config that the first release stored in a result of each scenario. Never make it again.
_target_: scenarios.studies.system_side.adequacy.simulate
name: adequacy
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: HB_NORTH, market: ercot, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null, load: null, load_stamps: auto, load_timezone: null, load_columns: null, units: null,
  result: null}
system: {peak_mw: null, copies: null}
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
array: {sites: 5, span_km: 500.0}
start: null
days: null
timezone: America/Chicago
mean_wind_ms: null
turbine_outage_rate: 0.03
states: 41
target_h: null
---
_target_: scenarios.studies.tracking.agc_hour
name: agc_hour
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
battery: {power_mw: 4.0, energy_mwh: 16.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
converter: {reactive_share: 0.667, knee_share: 0.455, injecting_pf: 0.863, absorbing_pf: 0.933, at_standstill: false,
  battery_ratio: 1.1, loss_share: 0.015, voltage_band_pu: 0.1, current_limit_pu: 1.25, k: 2.5, current_lag_s: 0.02,
  recovery_pu_per_s: 1.0, dip_pu: 0.0, dip_s: 0.3, sag_s: 3.0, trip_voltage_pu: 1.25, trip_frequency_hz: 3.5,
  trip_s: 0.2, reconnect_s: 300.0}
grid: {net: null, poc_bus: POC, turbine_buses: WT*, battery_bus: null, frequency_hz: null, collector_kv: 34.5,
  poc_kv: 138.0, transformer_mva: null, cable_km: null, short_circuit_ratio: null, shunt_mvar: 0.0, tap_voltage_pu: null,
  tap_delay_s: 60.0, voltage_pu: 1.0, voltage_band_pu: 0.05}
start: '2019-09-28'
timezone: America/Chicago
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
controller: {_target_: null, name: wppc, kp: 1.0, ki_per_s: 0.05}
sharing: {name: incremental, front_up_to_ms: 8.0, deep_share: 0.25}
active: {limit_mw: null, delta_mw: 0.0, gradient_mw_per_min: null, response_above_hz: null, response_droop: 0.05,
  response_release_hz: null, control_deadband_hz: null, control_droop: 0.05, control_share: 1.0, inertia_below_hz: null,
  inertia_share: 0.1, inertia_s: 10.0, inertia_recovery_s: 30.0, inertia_loss: 0.2}
reactive: {mode: none, q_mvar: 0.0, power_factor: 1.0, voltage_pu: 1.0, droop: 0.04, deadband_pu: 0.0,
  range_share: 0.33, response_s: 1.5, gradient_mvar_per_s: 10.0}
engine: auto
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: HB_NORTH, market: ercot, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null}
events: {file: null, frequency: null}
outages: {rate: 0.0, repair_h: 48.0, turbines: null, start: null, hours: 24.0, announced: true}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
steering: {enabled: false, max_offset_deg: 25.0, rate_deg_per_s: 0.3, deadband_deg: 4.0, hold_s: 600.0}
forecast: {members: 40, window_h: 3, direction_weight: 0.3, time_weight: 0.1, other_weight: 0.3, trees: 200,
  leaf_hours: 5, name: analog, curve: tables, training_winds: 1000, history_days: 365, refit_days: 30,
  error_ms: 1.9, error_memory_h: 6.0}
agc: {std: 0.5, memory_s: 180.0}
bus: {latency_s: 0.0, jitter_s: 0.0, loss: 0.0, outages: null, hold_s: 30.0}
first_hour: 5
hours: 1
warm_up_min: 15
regulation_mw: 4.0
---
_target_: scenarios.studies.curtailment.cost.simulate
name: curtailment_cost
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 4, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.2, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: HB_NORTH, market: ercot, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null, power: null, power_timezone: null, power_columns: null}
battery: {power_mw: 4.0, energy_mwh: 16.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
economics: {life_years: 25, discount_rate: 0.05, subsidy_years: null, wind_cost_per_kw: 1380.0, wind_running_per_kw_year: 31.25,
  battery_cost_per_kw: 311.0, battery_cost_per_kwh: 310.0, battery_running_share: 0.025, renewal_cost_per_kwh: 223.0,
  cycle_life: 6000.0, depth_exponent: 1.5, calendar_life_years: 25.0}
start: null
days: null
timezone: America/Chicago
sample_days: 30
synthetic_mean_ms: 7.2
estimate_age_s: 1.0
energy_value_per_mwh: 62.0
subsidy_per_mwh: 0.0
record_rated_mw: null
---
_target_: scenarios.studies.curtailment.order.simulate
name: curtailment_order
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 4, columns: 4, spacing_d: 10.0, floris_file: null, rated_mw: null}
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.066, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
controller: {_target_: null, name: wppc, kp: 1.0, ki_per_s: 0.05}
sharing: {name: incremental, front_up_to_ms: 8.0, deep_share: 0.25}
wind_from_deg: 0.0
hours: 4
---
_target_: scenarios.market_run.simulate
name: ercot_2019
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
battery: {power_mw: 4.0, energy_mwh: 16.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
converter: {reactive_share: 0.667, knee_share: 0.455, injecting_pf: 0.863, absorbing_pf: 0.933, at_standstill: false,
  battery_ratio: 1.1, loss_share: 0.015, voltage_band_pu: 0.1, current_limit_pu: 1.25, k: 2.5, current_lag_s: 0.02,
  recovery_pu_per_s: 1.0, dip_pu: 0.0, dip_s: 0.3, sag_s: 3.0, trip_voltage_pu: 1.25, trip_frequency_hz: 3.5,
  trip_s: 0.2, reconnect_s: 300.0}
grid: {net: null, poc_bus: POC, turbine_buses: WT*, battery_bus: null, frequency_hz: null, collector_kv: 34.5,
  poc_kv: 138.0, transformer_mva: null, cable_km: null, short_circuit_ratio: null, shunt_mvar: 0.0, tap_voltage_pu: null,
  tap_delay_s: 60.0, voltage_pu: 1.0, voltage_band_pu: 0.05}
start: '2019-01-01'
timezone: America/Chicago
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
controller: {_target_: null, name: wppc, kp: 1.0, ki_per_s: 0.05}
sharing: {name: incremental, front_up_to_ms: 8.0, deep_share: 0.25}
active: {limit_mw: null, delta_mw: 0.0, gradient_mw_per_min: null, response_above_hz: null, response_droop: 0.05,
  response_release_hz: null, control_deadband_hz: null, control_droop: 0.05, control_share: 1.0, inertia_below_hz: null,
  inertia_share: 0.1, inertia_s: 10.0, inertia_recovery_s: 30.0, inertia_loss: 0.2}
reactive: {mode: none, q_mvar: 0.0, power_factor: 1.0, voltage_pu: 1.0, droop: 0.04, deadband_pu: 0.0,
  range_share: 0.33, response_s: 1.5, gradient_mvar_per_s: 10.0}
engine: auto
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: HB_NORTH, market: ercot, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null}
events: {file: null, frequency: null}
outages: {rate: 0.0, repair_h: 48.0, turbines: null, start: null, hours: 24.0, announced: true}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
steering: {enabled: false, max_offset_deg: 25.0, rate_deg_per_s: 0.3, deadband_deg: 4.0, hold_s: 600.0}
forecast: {members: 40, window_h: 3, direction_weight: 0.3, time_weight: 0.1, other_weight: 0.3, trees: 200,
  leaf_hours: 5, name: analog, curve: tables, training_winds: 1000, history_days: 365, refit_days: 30,
  error_ms: 1.9, error_memory_h: 6.0}
agc: {std: 0.5, memory_s: 180.0}
bus: {latency_s: 0.0, jitter_s: 0.0, loss: 0.0, outages: null, hold_s: 30.0}
days: null
offer: {_target_: null, name: optimal, subsidy_per_mwh: 0.0, regulation_share: 0.1, confidence: 0.96,
  independent_hours: null, energy_percentile: 0.5, expected_deployment: 0.25, expected_spill: 0.05, price_days: 7,
  replan_h: 2}
real_time: {always_follow: false, margin: 0.0}
rules:
  _target_: null
  name: ercot
  one_product: false
  target: 0.85
  window_h: null
  suspension_days: 7
  least_award_mw: 0.1
  sustain_h: 0.5
  mileage_price: 0.0
  penalty_floor_per_mwh: 20.0
  ercot: {over_tolerance: 0.1, charge_missing: true, charge_shortfall: false, under_tolerance: 0.05, under_tolerance_mw: 5.0,
    regulating_tolerance: 0.08, regulating_tolerance_mw: 8.0, curtailed_tolerance: 0.1, curtailed_margin_mw: 2.0,
    curtailed_pass_share: 0.95}
  pjm: {min_score: 0.25, max_delay_s: 300.0, latency_s: 10.0, flat_signal: 0.01, slow_mileage: 5.5}
  nyiso: {payment_scaling: 0.0, margin: 1.0, allowance: 0.1, charge_factor: 1.1}
  spp: {tolerance_mw: 5.0, mileage_tolerance: 0.05, mileage_factor: 2.0}
  miso: {min_mileage: 0.7, failures: 4}
  isone: {rate_tolerance: 0.2, capacity_tolerance: 0.15}
trace: {start: null, hours: 24.0}
economics: {life_years: 25, discount_rate: 0.05, subsidy_years: null, wind_cost_per_kw: 1380.0, wind_running_per_kw_year: 31.25,
  battery_cost_per_kw: 311.0, battery_cost_per_kwh: 310.0, battery_running_share: 0.025, renewal_cost_per_kwh: 223.0,
  cycle_life: 6000.0, depth_exponent: 1.5, calendar_life_years: 25.0}
log: {enabled: false, start: null, hours: null}
---
_target_: scenarios.market_run.simulate
name: ercot_2021
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
battery: {power_mw: 4.0, energy_mwh: 16.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
converter: {reactive_share: 0.667, knee_share: 0.455, injecting_pf: 0.863, absorbing_pf: 0.933, at_standstill: false,
  battery_ratio: 1.1, loss_share: 0.015, voltage_band_pu: 0.1, current_limit_pu: 1.25, k: 2.5, current_lag_s: 0.02,
  recovery_pu_per_s: 1.0, dip_pu: 0.0, dip_s: 0.3, sag_s: 3.0, trip_voltage_pu: 1.25, trip_frequency_hz: 3.5,
  trip_s: 0.2, reconnect_s: 300.0}
grid: {net: null, poc_bus: POC, turbine_buses: WT*, battery_bus: null, frequency_hz: null, collector_kv: 34.5,
  poc_kv: 138.0, transformer_mva: null, cable_km: null, short_circuit_ratio: null, shunt_mvar: 0.0, tap_voltage_pu: null,
  tap_delay_s: 60.0, voltage_pu: 1.0, voltage_band_pu: 0.05}
start: '2021-01-01'
timezone: America/Chicago
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
controller: {_target_: null, name: wppc, kp: 1.0, ki_per_s: 0.05}
sharing: {name: incremental, front_up_to_ms: 8.0, deep_share: 0.25}
active: {limit_mw: null, delta_mw: 0.0, gradient_mw_per_min: null, response_above_hz: null, response_droop: 0.05,
  response_release_hz: null, control_deadband_hz: null, control_droop: 0.05, control_share: 1.0, inertia_below_hz: null,
  inertia_share: 0.1, inertia_s: 10.0, inertia_recovery_s: 30.0, inertia_loss: 0.2}
reactive: {mode: none, q_mvar: 0.0, power_factor: 1.0, voltage_pu: 1.0, droop: 0.04, deadband_pu: 0.0,
  range_share: 0.33, response_s: 1.5, gradient_mvar_per_s: 10.0}
engine: auto
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: HB_NORTH, market: ercot, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null}
events: {file: null, frequency: null}
outages: {rate: 0.0, repair_h: 48.0, turbines: null, start: null, hours: 24.0, announced: true}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
steering: {enabled: false, max_offset_deg: 25.0, rate_deg_per_s: 0.3, deadband_deg: 4.0, hold_s: 600.0}
forecast: {members: 40, window_h: 3, direction_weight: 0.3, time_weight: 0.1, other_weight: 0.3, trees: 200,
  leaf_hours: 5, name: analog, curve: tables, training_winds: 1000, history_days: 365, refit_days: 30,
  error_ms: 1.9, error_memory_h: 6.0}
agc: {std: 0.5, memory_s: 180.0}
bus: {latency_s: 0.0, jitter_s: 0.0, loss: 0.0, outages: null, hold_s: 30.0}
days: null
offer: {_target_: null, name: optimal, subsidy_per_mwh: 0.0, regulation_share: 0.1, confidence: 0.96,
  independent_hours: null, energy_percentile: 0.5, expected_deployment: 0.25, expected_spill: 0.05, price_days: 7,
  replan_h: 2}
real_time: {always_follow: false, margin: 0.0}
rules:
  _target_: null
  name: ercot
  one_product: false
  target: 0.85
  window_h: null
  suspension_days: 7
  least_award_mw: 0.1
  sustain_h: 0.5
  mileage_price: 0.0
  penalty_floor_per_mwh: 20.0
  ercot: {over_tolerance: 0.1, charge_missing: true, charge_shortfall: false, under_tolerance: 0.05, under_tolerance_mw: 5.0,
    regulating_tolerance: 0.08, regulating_tolerance_mw: 8.0, curtailed_tolerance: 0.1, curtailed_margin_mw: 2.0,
    curtailed_pass_share: 0.95}
  pjm: {min_score: 0.25, max_delay_s: 300.0, latency_s: 10.0, flat_signal: 0.01, slow_mileage: 5.5}
  nyiso: {payment_scaling: 0.0, margin: 1.0, allowance: 0.1, charge_factor: 1.1}
  spp: {tolerance_mw: 5.0, mileage_tolerance: 0.05, mileage_factor: 2.0}
  miso: {min_mileage: 0.7, failures: 4}
  isone: {rate_tolerance: 0.2, capacity_tolerance: 0.15}
trace: {start: null, hours: 24.0}
economics: {life_years: 25, discount_rate: 0.05, subsidy_years: null, wind_cost_per_kw: 1380.0, wind_running_per_kw_year: 31.25,
  battery_cost_per_kw: 311.0, battery_cost_per_kwh: 310.0, battery_running_share: 0.025, renewal_cost_per_kwh: 223.0,
  cycle_life: 6000.0, depth_exponent: 1.5, calendar_life_years: 25.0}
log: {enabled: false, start: null, hours: null}
---
_target_: scenarios.studies.system_side.expansion.simulate
name: expansion
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: HB_NORTH, market: ercot, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null, load: null, load_stamps: auto, load_timezone: null, load_columns: null, units: null,
  result: null, candidates: null}
system: {peak_mw: null, copies: null}
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
array: {sites: 5, span_km: 500.0}
start: null
days: null
timezone: America/Chicago
mean_wind_ms: null
turbine_outage_rate: 0.03
states: 41
fuel: {oil_per_mmbtu: 12.0, gas_per_mmbtu: 4.0, coal_per_mmbtu: 2.2, nuclear_per_mmbtu: 0.7}
target_h: 2.4
years: 15
growth: 0.025
most_mw: null
most_yearly_mw: null
unserved_per_mwh: 9000.0
discount_rate: 0.05
life_years: 25
wind_cost_per_kw: 1380.0
wind_running_per_kw_year: 31.25
---
_target_: scenarios.studies.firmness.simulate
name: firmness
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
battery: {power_mw: 24.0, energy_mwh: 96.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
converter: {reactive_share: 0.667, knee_share: 0.455, injecting_pf: 0.863, absorbing_pf: 0.933, at_standstill: false,
  battery_ratio: 1.1, loss_share: 0.015, voltage_band_pu: 0.1, current_limit_pu: 1.25, k: 2.5, current_lag_s: 0.02,
  recovery_pu_per_s: 1.0, dip_pu: 0.0, dip_s: 0.3, sag_s: 3.0, trip_voltage_pu: 1.25, trip_frequency_hz: 3.5,
  trip_s: 0.2, reconnect_s: 300.0}
grid: {net: null, poc_bus: POC, turbine_buses: WT*, battery_bus: null, frequency_hz: null, collector_kv: 34.5,
  poc_kv: 138.0, transformer_mva: null, cable_km: null, short_circuit_ratio: null, shunt_mvar: 0.0, tap_voltage_pu: null,
  tap_delay_s: 60.0, voltage_pu: 1.0, voltage_band_pu: 0.05}
start: '2019-01-01'
timezone: America/Chicago
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
controller: {_target_: null, name: wppc, kp: 1.0, ki_per_s: 0.05}
sharing: {name: incremental, front_up_to_ms: 8.0, deep_share: 0.25}
active: {limit_mw: null, delta_mw: 0.0, gradient_mw_per_min: null, response_above_hz: null, response_droop: 0.05,
  response_release_hz: null, control_deadband_hz: null, control_droop: 0.05, control_share: 1.0, inertia_below_hz: null,
  inertia_share: 0.1, inertia_s: 10.0, inertia_recovery_s: 30.0, inertia_loss: 0.2}
reactive: {mode: none, q_mvar: 0.0, power_factor: 1.0, voltage_pu: 1.0, droop: 0.04, deadband_pu: 0.0,
  range_share: 0.33, response_s: 1.5, gradient_mvar_per_s: 10.0}
engine: auto
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: HB_NORTH, market: ercot, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null}
events: {file: null, frequency: null}
outages: {rate: 0.0, repair_h: 48.0, turbines: null, start: null, hours: 24.0, announced: true}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
steering: {enabled: false, max_offset_deg: 25.0, rate_deg_per_s: 0.3, deadband_deg: 4.0, hold_s: 600.0}
forecast: {members: 40, window_h: 3, direction_weight: 0.3, time_weight: 0.1, other_weight: 0.3, trees: 200,
  leaf_hours: 5, name: analog, curve: tables, training_winds: 1000, history_days: 365, refit_days: 30,
  error_ms: 1.9, error_memory_h: 6.0}
agc: {std: 0.5, memory_s: 180.0}
bus: {latency_s: 0.0, jitter_s: 0.0, loss: 0.0, outages: null, hold_s: 30.0}
days: null
short_share: 0.1
---
_target_: scenarios.studies.forecast_skill.simulate
name: forecast_skill
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
data: {pairs: null, zone_id: null}
split: null
forecast: {members: 40, window_h: 3, direction_weight: 0.3, time_weight: 0.1, other_weight: 0.3, trees: 200,
  leaf_hours: 5}
---
_target_: scenarios.studies.grid_side.grid_code.simulate
name: grid_code
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
battery: {power_mw: 4.0, energy_mwh: 16.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
converter: {reactive_share: 0.667, knee_share: 0.455, injecting_pf: 0.863, absorbing_pf: 0.933, at_standstill: false,
  battery_ratio: 1.1, loss_share: 0.015, voltage_band_pu: 0.1, current_limit_pu: 1.25, k: 2.5, current_lag_s: 0.02,
  recovery_pu_per_s: 1.0, dip_pu: 0.0, dip_s: 0.3, sag_s: 3.0, trip_voltage_pu: 1.25, trip_frequency_hz: 3.5,
  trip_s: 0.2, reconnect_s: 300.0}
grid: {net: null, poc_bus: POC, turbine_buses: WT*, battery_bus: null, frequency_hz: null, collector_kv: 34.5,
  poc_kv: 138.0, transformer_mva: null, cable_km: null, short_circuit_ratio: null, shunt_mvar: 0.0, tap_voltage_pu: null,
  tap_delay_s: 60.0, voltage_pu: 1.0, voltage_band_pu: 0.05}
start: '2019-01-01'
timezone: America/Chicago
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
controller: {_target_: null, name: wppc, kp: 1.0, ki_per_s: 0.05}
sharing: {name: incremental, front_up_to_ms: 8.0, deep_share: 0.25}
active: {limit_mw: null, delta_mw: 0.0, gradient_mw_per_min: null, response_above_hz: null, response_droop: 0.05,
  response_release_hz: null, control_deadband_hz: null, control_droop: 0.05, control_share: 1.0, inertia_below_hz: null,
  inertia_share: 0.1, inertia_s: 10.0, inertia_recovery_s: 30.0, inertia_loss: 0.2}
reactive: {mode: none, q_mvar: 0.0, power_factor: 1.0, voltage_pu: 1.0, droop: 0.04, deadband_pu: 0.0,
  range_share: 0.33, response_s: 1.5, gradient_mvar_per_s: 10.0}
wind_ms: 16.0
wind_from_deg: 270.0
code: null
---
_target_: scenarios.studies.grid_side.grid_event.simulate
name: grid_event
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
battery: {power_mw: 4.0, energy_mwh: 16.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
converter: {reactive_share: 0.667, knee_share: 0.455, injecting_pf: 0.863, absorbing_pf: 0.933, at_standstill: false,
  battery_ratio: 1.1, loss_share: 0.015, voltage_band_pu: 0.1, current_limit_pu: 1.25, k: 2.5, current_lag_s: 0.02,
  recovery_pu_per_s: 1.0, dip_pu: 0.0, dip_s: 0.3, sag_s: 3.0, trip_voltage_pu: 1.25, trip_frequency_hz: 3.5,
  trip_s: 0.2, reconnect_s: 300.0}
grid: {net: null, poc_bus: POC, turbine_buses: WT*, battery_bus: null, frequency_hz: null, collector_kv: 34.5,
  poc_kv: 138.0, transformer_mva: null, cable_km: null, short_circuit_ratio: null, shunt_mvar: 0.0, tap_voltage_pu: null,
  tap_delay_s: 60.0, voltage_pu: 1.0, voltage_band_pu: 0.05}
start: '2019-01-01'
timezone: America/Chicago
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
controller: {_target_: null, name: wppc, kp: 1.0, ki_per_s: 0.05}
sharing: {name: incremental, front_up_to_ms: 8.0, deep_share: 0.25}
active: {limit_mw: null, delta_mw: 0.0, gradient_mw_per_min: null, response_above_hz: 0.2, response_droop: 0.05,
  response_release_hz: null, control_deadband_hz: 0.017, control_droop: 0.05, control_share: 1.0, inertia_below_hz: 0.2,
  inertia_share: 0.1, inertia_s: 10.0, inertia_recovery_s: 30.0, inertia_loss: 0.2}
reactive: {mode: voltage, q_mvar: 0.0, power_factor: 1.0, voltage_pu: 1.0, droop: 0.04, deadband_pu: 0.0,
  range_share: 0.33, response_s: 1.5, gradient_mvar_per_s: 10.0}
wind_ms: 11.0
wind_from_deg: 270.0
events: {file: null, frequency: null}
seconds: null
step_s: null
---
_target_: scenarios.studies.curtailment.nordic.simulate
name: nordic_regulating
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: SE4, market: nordpool, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null}
forecast: {members: 40, window_h: 3, direction_weight: 0.3, time_weight: 0.1, other_weight: 0.3, trees: 200,
  leaf_hours: 5, name: analog, curve: tables, training_winds: 1000, history_days: 365, refit_days: 30,
  error_ms: 1.9, error_memory_h: 6.0}
start: '2016-01-01'
days: null
timezone: Europe/Stockholm
certificate_eur_per_mwh: 16.0
tariff_eur_per_mwh: null
profit_share: 0.05
stop_chance: 0.05
stop_cost_eur: 2500.0
bid_share: 0.8
---
_target_: scenarios.studies.offer_comparison.simulate
name: offer_comparison
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
battery: {power_mw: 0.0, energy_mwh: 16.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
converter: {reactive_share: 0.667, knee_share: 0.455, injecting_pf: 0.863, absorbing_pf: 0.933, at_standstill: false,
  battery_ratio: 1.1, loss_share: 0.015, voltage_band_pu: 0.1, current_limit_pu: 1.25, k: 2.5, current_lag_s: 0.02,
  recovery_pu_per_s: 1.0, dip_pu: 0.0, dip_s: 0.3, sag_s: 3.0, trip_voltage_pu: 1.25, trip_frequency_hz: 3.5,
  trip_s: 0.2, reconnect_s: 300.0}
grid: {net: null, poc_bus: POC, turbine_buses: WT*, battery_bus: null, frequency_hz: null, collector_kv: 34.5,
  poc_kv: 138.0, transformer_mva: null, cable_km: null, short_circuit_ratio: null, shunt_mvar: 0.0, tap_voltage_pu: null,
  tap_delay_s: 60.0, voltage_pu: 1.0, voltage_band_pu: 0.05}
start: '2019-01-01'
timezone: America/Chicago
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
controller: {_target_: null, name: wppc, kp: 1.0, ki_per_s: 0.05}
sharing: {name: incremental, front_up_to_ms: 8.0, deep_share: 0.25}
active: {limit_mw: null, delta_mw: 0.0, gradient_mw_per_min: null, response_above_hz: null, response_droop: 0.05,
  response_release_hz: null, control_deadband_hz: null, control_droop: 0.05, control_share: 1.0, inertia_below_hz: null,
  inertia_share: 0.1, inertia_s: 10.0, inertia_recovery_s: 30.0, inertia_loss: 0.2}
reactive: {mode: none, q_mvar: 0.0, power_factor: 1.0, voltage_pu: 1.0, droop: 0.04, deadband_pu: 0.0,
  range_share: 0.33, response_s: 1.5, gradient_mvar_per_s: 10.0}
engine: auto
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: HB_NORTH, market: ercot, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null}
events: {file: null, frequency: null}
outages: {rate: 0.0, repair_h: 48.0, turbines: null, start: null, hours: 24.0, announced: true}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
steering: {enabled: false, max_offset_deg: 25.0, rate_deg_per_s: 0.3, deadband_deg: 4.0, hold_s: 600.0}
forecast: {members: 40, window_h: 3, direction_weight: 0.3, time_weight: 0.1, other_weight: 0.3, trees: 200,
  leaf_hours: 5, name: analog, curve: tables, training_winds: 1000, history_days: 365, refit_days: 30,
  error_ms: 1.9, error_memory_h: 6.0}
agc: {std: 0.5, memory_s: 180.0}
bus: {latency_s: 0.0, jitter_s: 0.0, loss: 0.0, outages: null, hold_s: 30.0}
days: null
offer: {_target_: null, name: optimal, subsidy_per_mwh: 20.0, regulation_share: 0.1, confidence: 0.96,
  independent_hours: null, energy_percentile: 0.5, expected_deployment: 0.25, expected_spill: 0.05, price_days: 7,
  replan_h: 2}
real_time: {always_follow: false, margin: 0.0}
rules:
  _target_: null
  name: ercot
  one_product: false
  target: 0.85
  window_h: null
  suspension_days: 7
  least_award_mw: 0.1
  sustain_h: 0.5
  mileage_price: 0.0
  penalty_floor_per_mwh: 20.0
  ercot: {over_tolerance: 0.1, charge_missing: true, charge_shortfall: false, under_tolerance: 0.05, under_tolerance_mw: 5.0,
    regulating_tolerance: 0.08, regulating_tolerance_mw: 8.0, curtailed_tolerance: 0.1, curtailed_margin_mw: 2.0,
    curtailed_pass_share: 0.95}
  pjm: {min_score: 0.25, max_delay_s: 300.0, latency_s: 10.0, flat_signal: 0.01, slow_mileage: 5.5}
  nyiso: {payment_scaling: 0.0, margin: 1.0, allowance: 0.1, charge_factor: 1.1}
  spp: {tolerance_mw: 5.0, mileage_tolerance: 0.05, mileage_factor: 2.0}
  miso: {min_mileage: 0.7, failures: 4}
  isone: {rate_tolerance: 0.2, capacity_tolerance: 0.15}
---
_target_: scenarios.studies.grid_side.poc_reactive.simulate
name: poc_capability
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
battery: {power_mw: 4.0, energy_mwh: 16.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
converter: {reactive_share: 0.667, knee_share: 0.455, injecting_pf: 0.863, absorbing_pf: 0.933, at_standstill: false,
  battery_ratio: 1.1, loss_share: 0.015, voltage_band_pu: 0.1, current_limit_pu: 1.25, k: 2.5, current_lag_s: 0.02,
  recovery_pu_per_s: 1.0, dip_pu: 0.0, dip_s: 0.3, sag_s: 3.0, trip_voltage_pu: 1.25, trip_frequency_hz: 3.5,
  trip_s: 0.2, reconnect_s: 300.0}
grid: {net: null, poc_bus: POC, turbine_buses: WT*, battery_bus: null, frequency_hz: null, collector_kv: 34.5,
  poc_kv: 138.0, transformer_mva: null, cable_km: null, short_circuit_ratio: null, shunt_mvar: 0.0, tap_voltage_pu: null,
  tap_delay_s: 60.0, voltage_pu: 1.0, voltage_band_pu: 0.05}
code: null
---
_target_: scenarios.studies.grid_side.poc_reactive.simulate
name: poc_reactive
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 5, columns: 6, spacing_d: 5.0, floris_file: null, rated_mw: 6.0}
battery: {power_mw: 0.0, energy_mwh: 16.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
converter: {reactive_share: 0.667, knee_share: 0.455, injecting_pf: 0.863, absorbing_pf: 0.933, at_standstill: true,
  battery_ratio: 1.1, loss_share: 0.015, voltage_band_pu: 0.1, current_limit_pu: 1.25, k: 2.5, current_lag_s: 0.02,
  recovery_pu_per_s: 1.0, dip_pu: 0.0, dip_s: 0.3, sag_s: 3.0, trip_voltage_pu: 1.25, trip_frequency_hz: 3.5,
  trip_s: 0.2, reconnect_s: 300.0}
grid: {net: endk, poc_bus: POC, turbine_buses: WT*, battery_bus: null, frequency_hz: null, collector_kv: 34.5,
  poc_kv: 138.0, transformer_mva: null, cable_km: null, short_circuit_ratio: null, shunt_mvar: 0.0, tap_voltage_pu: null,
  tap_delay_s: 60.0, voltage_pu: 1.0, voltage_band_pu: 0.05}
code: null
---
_target_: scenarios.price_maker.run.simulate
name: price_maker
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
battery: {power_mw: 4.0, energy_mwh: 16.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
converter: {reactive_share: 0.667, knee_share: 0.455, injecting_pf: 0.863, absorbing_pf: 0.933, at_standstill: false,
  battery_ratio: 1.1, loss_share: 0.015, voltage_band_pu: 0.1, current_limit_pu: 1.25, k: 2.5, current_lag_s: 0.02,
  recovery_pu_per_s: 1.0, dip_pu: 0.0, dip_s: 0.3, sag_s: 3.0, trip_voltage_pu: 1.25, trip_frequency_hz: 3.5,
  trip_s: 0.2, reconnect_s: 300.0}
grid: {net: null, poc_bus: POC, turbine_buses: WT*, battery_bus: null, frequency_hz: null, collector_kv: 34.5,
  poc_kv: 138.0, transformer_mva: null, cable_km: null, short_circuit_ratio: null, shunt_mvar: 0.0, tap_voltage_pu: null,
  tap_delay_s: 60.0, voltage_pu: 1.0, voltage_band_pu: 0.05}
start: '2019-01-01'
timezone: America/Chicago
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
controller: {_target_: null, name: wppc, kp: 1.0, ki_per_s: 0.05}
sharing: {name: incremental, front_up_to_ms: 8.0, deep_share: 0.25}
active: {limit_mw: null, delta_mw: 0.0, gradient_mw_per_min: null, response_above_hz: null, response_droop: 0.05,
  response_release_hz: null, control_deadband_hz: null, control_droop: 0.05, control_share: 1.0, inertia_below_hz: null,
  inertia_share: 0.1, inertia_s: 10.0, inertia_recovery_s: 30.0, inertia_loss: 0.2}
reactive: {mode: none, q_mvar: 0.0, power_factor: 1.0, voltage_pu: 1.0, droop: 0.04, deadband_pu: 0.0,
  range_share: 0.33, response_s: 1.5, gradient_mvar_per_s: 10.0}
engine: auto
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: HB_NORTH, market: ercot, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null, load: null, load_stamps: auto, load_timezone: null, load_columns: null}
events: {file: null, frequency: null}
outages: {rate: 0.0, repair_h: 48.0, turbines: null, start: null, hours: 24.0, announced: true}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
steering: {enabled: false, max_offset_deg: 25.0, rate_deg_per_s: 0.3, deadband_deg: 4.0, hold_s: 600.0}
forecast: {members: 40, window_h: 3, direction_weight: 0.3, time_weight: 0.1, other_weight: 0.3, trees: 200,
  leaf_hours: 5, name: analog, curve: tables, training_winds: 1000, history_days: 365, refit_days: 30,
  error_ms: 1.9, error_memory_h: 6.0}
agc: {std: 0.5, memory_s: 180.0}
bus: {latency_s: 0.0, jitter_s: 0.0, loss: 0.0, outages: null, hold_s: 30.0}
days: 31
offer: {_target_: null, name: optimal, subsidy_per_mwh: 0.0, regulation_share: 0.1, confidence: 0.96,
  independent_hours: null, energy_percentile: 0.5, expected_deployment: 0.25, expected_spill: 0.05, price_days: 7,
  replan_h: 2}
real_time: {always_follow: false, margin: 0.0}
rules:
  _target_: null
  name: ercot
  one_product: false
  target: 0.85
  window_h: null
  suspension_days: 7
  least_award_mw: 0.1
  sustain_h: 0.5
  mileage_price: 0.0
  penalty_floor_per_mwh: 20.0
  ercot: {over_tolerance: 0.1, charge_missing: true, charge_shortfall: false, under_tolerance: 0.05, under_tolerance_mw: 5.0,
    regulating_tolerance: 0.08, regulating_tolerance_mw: 8.0, curtailed_tolerance: 0.1, curtailed_margin_mw: 2.0,
    curtailed_pass_share: 0.95}
  pjm: {min_score: 0.25, max_delay_s: 300.0, latency_s: 10.0, flat_signal: 0.01, slow_mileage: 5.5}
  nyiso: {payment_scaling: 0.0, margin: 1.0, allowance: 0.1, charge_factor: 1.1}
  spp: {tolerance_mw: 5.0, mileage_tolerance: 0.05, mileage_factor: 2.0}
  miso: {min_mileage: 0.7, failures: 4}
  isone: {rate_tolerance: 0.2, capacity_tolerance: 0.15}
trace: {start: null, hours: 24.0}
economics: {life_years: 25, discount_rate: 0.05, subsidy_years: null, wind_cost_per_kw: 1380.0, wind_running_per_kw_year: 31.25,
  battery_cost_per_kw: 311.0, battery_cost_per_kwh: 310.0, battery_running_share: 0.025, renewal_cost_per_kwh: 223.0,
  cycle_life: 6000.0, depth_exponent: 1.5, calendar_life_years: 25.0}
log: {enabled: false, start: null, hours: null}
system: {peak_mw: null, copies: null, net: null, bus: null, line_share: 1.0, must_run_share: 1.0, ramp_per_min: 0.02,
  cost_step_per_mwh: 0.5}
market: {regulation_share: 0.02, regulation_per_mw_h: 5.0, scarcity_per_mwh: 9000.0, shortage_per_mw_h: 1000.0,
  surplus_per_mwh: null}
---
_target_: scenarios.studies.grid_side.reactive_cost.simulate
name: reactive_cost
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
battery: {power_mw: 4.0, energy_mwh: 16.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
converter: {reactive_share: 0.667, knee_share: 0.455, injecting_pf: 0.863, absorbing_pf: 0.933, at_standstill: false,
  battery_ratio: 1.1, loss_share: 0.015, voltage_band_pu: 0.1, current_limit_pu: 1.25, k: 2.5, current_lag_s: 0.02,
  recovery_pu_per_s: 1.0, dip_pu: 0.0, dip_s: 0.3, sag_s: 3.0, trip_voltage_pu: 1.25, trip_frequency_hz: 3.5,
  trip_s: 0.2, reconnect_s: 300.0}
grid: {net: null, poc_bus: POC, turbine_buses: WT*, battery_bus: null, frequency_hz: null, collector_kv: 34.5,
  poc_kv: 138.0, transformer_mva: null, cable_km: null, short_circuit_ratio: null, shunt_mvar: 0.0, tap_voltage_pu: null,
  tap_delay_s: 60.0, voltage_pu: 1.0, voltage_band_pu: 0.05}
start: '2019-01-01'
timezone: America/Chicago
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
controller: {_target_: null, name: wppc, kp: 1.0, ki_per_s: 0.05}
sharing: {name: incremental, front_up_to_ms: 8.0, deep_share: 0.25}
active: {limit_mw: null, delta_mw: 0.0, gradient_mw_per_min: null, response_above_hz: null, response_droop: 0.05,
  response_release_hz: null, control_deadband_hz: null, control_droop: 0.05, control_share: 1.0, inertia_below_hz: null,
  inertia_share: 0.1, inertia_s: 10.0, inertia_recovery_s: 30.0, inertia_loss: 0.2}
reactive: {mode: none, q_mvar: 0.0, power_factor: 1.0, voltage_pu: 1.0, droop: 0.04, deadband_pu: 0.0,
  range_share: 0.33, response_s: 1.5, gradient_mvar_per_s: 10.0}
engine: auto
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: HB_NORTH, market: ercot, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null}
events: {file: null, frequency: null}
outages: {rate: 0.0, repair_h: 48.0, turbines: null, start: null, hours: 24.0, announced: true}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
steering: {enabled: false, max_offset_deg: 25.0, rate_deg_per_s: 0.3, deadband_deg: 4.0, hold_s: 600.0}
forecast: {members: 40, window_h: 3, direction_weight: 0.3, time_weight: 0.1, other_weight: 0.3, trees: 200,
  leaf_hours: 5, name: analog, curve: tables, training_winds: 1000, history_days: 365, refit_days: 30,
  error_ms: 1.9, error_memory_h: 6.0}
agc: {std: 0.5, memory_s: 180.0}
bus: {latency_s: 0.0, jitter_s: 0.0, loss: 0.0, outages: null, hold_s: 30.0}
days: null
service_share: 0.6
---
_target_: scenarios.studies.system_side.reserve.simulate
name: reserve_allocation
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: HB_NORTH, market: ercot, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null}
start: '2019-01-01'
days: null
timezone: America/Chicago
method: delta
tail: paper
confidence: 0.8
request_mw: null
pay: tariff
tariff_per_mwh: null
losses: true
feeder_loads: false
correlation: 0.9
windiest_share: 1.0
seen_hours: 720
---
_target_: scenarios.studies.learning.rl_yaw.simulate
name: rl_yaw
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 3, columns: 3, spacing_d: 5.0, floris_file: null, rated_mw: 1.5}
wake: {name: gauss, k: null}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
agc: {std: 0.5, memory_s: 180.0}
episode: {length_min: 30, wind_ms: 8.0, wind_spread: 0.1, wind_from_deg: 270.0, direction_spread_deg: 10.0,
  base_share: 0.8, regulation_share: 0.1, reward_share: 0.1}
yaw: {lowest_deg: 0.0, highest_deg: 45.0, rate_deg_per_s: 1.0}
training: {ddpg_steps: 50000, sarsa_steps: 500000, pi_episodes: 10, test_episodes: 50, discount: 0.9}
---
_target_: scenarios.studies.tracking.smooth_power
name: smooth_power
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
battery: {power_mw: 4.0, energy_mwh: 16.0, efficiency: 0.92, self_discharge_per_day: 0.001, wear_per_mwh: 10.0,
  initial_charge: 0.5, target_charge: 0.5, restore_h: 1.0, grid_charging: false}
converter: {reactive_share: 0.667, knee_share: 0.455, injecting_pf: 0.863, absorbing_pf: 0.933, at_standstill: false,
  battery_ratio: 1.1, loss_share: 0.015, voltage_band_pu: 0.1, current_limit_pu: 1.25, k: 2.5, current_lag_s: 0.02,
  recovery_pu_per_s: 1.0, dip_pu: 0.0, dip_s: 0.3, sag_s: 3.0, trip_voltage_pu: 1.25, trip_frequency_hz: 3.5,
  trip_s: 0.2, reconnect_s: 300.0}
grid: {net: null, poc_bus: POC, turbine_buses: WT*, battery_bus: null, frequency_hz: null, collector_kv: 34.5,
  poc_kv: 138.0, transformer_mva: null, cable_km: null, short_circuit_ratio: null, shunt_mvar: 0.0, tap_voltage_pu: null,
  tap_delay_s: 60.0, voltage_pu: 1.0, voltage_band_pu: 0.05}
start: '2019-09-28'
timezone: America/Chicago
turbine: {frequency_rad_s: 0.6, damping: 0.7, wake_lag_s: 12.0, averaging_s: 300.0, cut_in_hysteresis_ms: 0.5,
  cut_out_hysteresis_ms: 3.0, minimum_share: 0.0, restart_s: 120.0, boost_share: 0.0, boost_below_ms: 20.0,
  high_wind_from_ms: null, high_wind_stop_ms: 32.0}
wake: {name: gauss, k: null}
controller: {_target_: null, name: wppc, kp: 1.0, ki_per_s: 0.05}
sharing: {name: incremental, front_up_to_ms: 8.0, deep_share: 0.25}
active: {limit_mw: null, delta_mw: 0.0, gradient_mw_per_min: null, response_above_hz: null, response_droop: 0.05,
  response_release_hz: null, control_deadband_hz: null, control_droop: 0.05, control_share: 1.0, inertia_below_hz: null,
  inertia_share: 0.1, inertia_s: 10.0, inertia_recovery_s: 30.0, inertia_loss: 0.2}
reactive: {mode: none, q_mvar: 0.0, power_factor: 1.0, voltage_pu: 1.0, droop: 0.04, deadband_pu: 0.0,
  range_share: 0.33, response_s: 1.5, gradient_mvar_per_s: 10.0}
engine: auto
data: {dir: null, day_ahead: null, real_time: null, ancillary: null, wind: null, wind_forecast: null,
  agc: null, hub: HB_NORTH, market: ercot, max_gap_h: 3.0, weibull_k: 2.55, agc_repeat: false, day_ahead_stamps: auto,
  real_time_stamps: auto, ancillary_stamps: auto, day_ahead_timezone: null, real_time_timezone: null,
  ancillary_timezone: null, wind_timezone: null, wind_forecast_timezone: null, agc_timezone: null, day_ahead_columns: null,
  real_time_columns: null, ancillary_columns: null, wind_columns: null, wind_forecast_columns: null, agc_columns: null,
  dates: auto, wind_unit: auto, wind_height_m: null, wind_shear: null, stuck_h: 6.0, latitude_deg: null,
  longitude_deg: null}
events: {file: null, frequency: null}
outages: {rate: 0.0, repair_h: 48.0, turbines: null, start: null, hours: 24.0, announced: true}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
steering: {enabled: false, max_offset_deg: 25.0, rate_deg_per_s: 0.3, deadband_deg: 4.0, hold_s: 600.0}
forecast: {members: 40, window_h: 3, direction_weight: 0.3, time_weight: 0.1, other_weight: 0.3, trees: 200,
  leaf_hours: 5, name: analog, curve: tables, training_winds: 1000, history_days: 365, refit_days: 30,
  error_ms: 1.9, error_memory_h: 6.0}
agc: {std: 0.5, memory_s: 180.0}
bus: {latency_s: 0.0, jitter_s: 0.0, loss: 0.0, outages: null, hold_s: 30.0}
first_hour: 1
hours: 23
warm_up_min: 15
---
_target_: scenarios.studies.learning.surrogate.simulate
name: surrogate
out: null
overwrite: false
workers: null
seed: 0
code_dir: null
plant: {rows: 2, columns: 5, spacing_d: 5.0, floris_file: null, rated_mw: null}
wake: {name: gauss, k: null}
turbulence: {name: kaimal, intensity: null, length_scale_m: 340.2, slow_ratio: 0.75}
training_winds: 1000
test_winds: 2000
