# A project for cosim. It runs as it is:  python -m cosim +scenario=project.yaml
# Paths count from this file. `python -m cosim list ercot_2019` explains every key.

start: 2019-08-05
days: 7                    # null runs to the end of the year, which is what the economics need
losses: typical            # availability, own use, soiling and so on: about 14%

plant:
  layout: layout.csv       # degrees, UTM or metres; for no turbines, write rows: 0 in its place
  turbine: nrel_5MW        # or a power curve of your own: .csv, .xlsx or .wtg
  # rotor_diameter_m: 130  # where that file does not say
  # hub_height_m: 110

solar:
  ac_mw: 10                # 0: no solar

battery:
  power_mw: 10             # 0: no battery
  duration_h: 2
  grid_charging: true
  availability: 0.97       # this and the next are assumed
  auxiliary_share: 0.005

grid:
  export_limit_mw: 30      # all assets share the connection
  import_limit_mw: 10

# Prices, wind and sun are SYNTHETIC until you give files here.
data:
  hub: HB_WEST
  # dir: data              # a folder with day_ahead.*, real_time.*, ancillary.*, wind.* and solar.*
  # wind: wind.csv         # or one file at a time
  # solar: solar.csv
