# The demo study: a synthetic carbonate field with a gas cap, vugs and a corridor of cracks.
# Paths are relative to this file. Units: GPa, g/cm3, m/s, m, two-way ms, fractions and degrees.
name: demo                  # results go to results/demo/

demo:                       # makes the field's files under data/demo/; a real study has no such section
  seed: 0
  size: [51, 61, 150]       # inlines, crosslines, samples
  wavelet_phase: 30
  noise: 0.15

minerals:                   # the first fills what the others' curves leave; a known name needs no numbers
  calcite: {}
  dolomite: {}
  clay: {}

fluids:                     # numbers, or the reservoir's temperature and pressure
  brine: {k: 2.25, rho: 1.03}
  hydrocarbon: {k: 0.12, rho: 0.23}

cutoffs: {porosity: 0.06, sw: 0.5}    # what counts as pay

tops: data/demo/wells/tops.csv    # each top starts a zone

wells:
  - name: D-1
    logs: [data/demo/wells/D-1.las]    # usual mnemonics are recognised
    curves: {porosity_stiff: PHIV, porosity_reference: PHII, porosity_crack: PHIC}   # optional: from images and core
    x: 452351.4             # or inline and crossline
    y: 6200846.8
    time_depth: data/demo/wells/D-1_checkshots.csv
    tests: [{interval: [3031, 3071], result: "gas, 900,000 m3/d"}]
  - name: D-2
    logs: [data/demo/wells/D-2.las]
    curves: {porosity_stiff: PHIV, porosity_reference: PHII, porosity_crack: PHIC}
    x: 453527.2
    y: 6201270.2
    time_depth: data/demo/wells/D-2_checkshots.csv
    tests: [{interval: [3209, 3269], result: "water, 950 m3/d"}]
  - name: D-3
    logs: [data/demo/wells/D-3.las]
    x: 454018.8
    y: 6199814.3
    time_depth: data/demo/wells/D-3_checkshots.csv
  - name: D-4
    logs: [data/demo/wells/D-4.las]
    curves: {porosity_stiff: PHIV, porosity_reference: PHII, porosity_crack: PHIC}
    x: 452174.0
    y: 6201762.8
    time_depth: data/demo/wells/D-4_checkshots.csv
    tests: [{interval: [3060, 3095], result: "gas, 650,000 m3/d"}]
    blind: true             # predicted and scored, never used to fit anything

seismic:
  stacks:                   # or `gathers`, or `elastic` volumes from other software
    - {file: data/demo/seismic/near.sgy, angle: 8}
    - {file: data/demo/seismic/mid.sgy, angle: 19}
    - {file: data/demo/seismic/far.sgy, angle: 30}
  horizons:                 # they guide the background model and bound the maps
    - {name: top, file: data/demo/horizons/top.csv}
    - {name: middle, file: data/demo/horizons/middle.csv}
    - {name: base, file: data/demo/horizons/base.csv}

lab:
  tables:                   # plugs' velocities against pressure
    - {file: data/demo/lab/plugs.csv, mineral: calcite}
  reference: {file: data/demo/lab/aluminium.csv, length: 0.05}
  waveforms:                # ultrasonic Q comes from their spectra over the reference's
    - {file: data/demo/lab/P-3_5MPa.csv, length: 0.05, sample: P-3, pressure: 5}
    - {file: data/demo/lab/P-3_15MPa.csv, length: 0.05, sample: P-3, pressure: 15}
    - {file: data/demo/lab/P-3_30MPa.csv, length: 0.05, sample: P-3, pressure: 30}

templates:
  relaxation: above         # this rock is relaxed at seismic frequencies: its cracks' peak lies above them
