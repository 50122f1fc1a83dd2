# Tight limestone in one well of the Williston Basin, logged in three files. Data: Philliec459/Open-Source-Petrophysics.
# With one well, methods are scored on blocks of depth.
name: williston
minerals:
  calcite: {}
  dolomite: {}
  quartz: {}
  clay: {}
wells:
  - name: Williston
    logs:
      - ../../shared/data/williston/AIG-CND-SON3.las
      - ../../shared/data/williston/MRI.las
      - ../../shared/data/williston/ECS.las
    curves: {porosity: TCMR}          # NMR porosity, from 3002 m, owes nothing to the sonic or the density
    interval: [2637, 3066]            # the limestone above the Bakken, in m although the files are in feet
