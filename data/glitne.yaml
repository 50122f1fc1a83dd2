# The Glitne field, North Sea: a turbidite sandstone with near and far stacks and two wells.
# The data are from Avseth, Mukerji and Mavko, Quantitative Seismic Interpretation, and Stanford University.
# They are not part of this project: point the paths at your copy.
name: glitne

minerals:
  quartz: {k: 36.8, g: 44}
  clay: {k: 15, g: 5, rho: 2.81}
fluids:
  brine: {k: 2.8, rho: 1.09}
  hydrocarbon: {k: 1.0, rho: 0.78}        # oil; its modulus is assumed

wells:
  - name: Well 2
    logs: [../../shared/data/glitne/qsiwell2.csv]
    curves: {vp: VP, vs: VS, rho: RHO, porosity: PHIE, sw: SWE, clay: VSH}
    units: {DEPTH: m, VP: m/s, VS: m/s, RHO: g/cm3}
    inline: 1376
    crossline: 1776
    time_depth: {depth: 2153, time: 2046.9}   # Top Heimdal; there is no checkshot
  - name: Well 5                          # its position is not known, so it tests the log methods only
    logs: [../../shared/data/glitne/qsiwell5.csv]
    curves: {vp: VP, vs: VS, rho: RHO, porosity: PHIE, clay: VSH}
    units: {DEPTH: m, VP: m/s, VS: m/s, RHO: g/cm3}
    blind: true

seismic:
  stacks:                                 # the angles are not stated with the data, and are assumed
    - {file: ../../shared/data/glitne/3d_nearstack.sgy, angle: 8}
    - {file: ../../shared/data/glitne/3d_farstack.sgy, angle: 26}
  header:
    inline: {byte: 41, scale: 0.001}
    crossline: 21
  start_time: 1500                        # the headers say 0
  horizons:
    - {name: Top Heimdal, file: ../../shared/data/glitne/Top_Heimdal_subset.txt}
