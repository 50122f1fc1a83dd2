# Laboratory data alone: pressure series, plugs and waveforms. They are not part of this project: point the paths at
# your copies. Sources on GitHub: OUCyf/Rock-Physics-Rice-EEPS-658-Homework (taken to be Han's 1986 sandstones),
# StanfordRockPhysics/Priyanka-Thesis-Materials, Mariia Kalinina's RockPhysX, and leonardoassispinto/PyRockPhysics.
name: lab
minerals: [quartz, clay, feldspar, calcite]
lab:
  tables:
    - name: Han 1986                # dry and wet velocities at five pressures
      file: ../../shared/data/lab/han1986_sandstones.csv
      units: {porosity: v/v, clay: v/v}
    - name: sandstones with Q       # a column for each pressure; porosity and minerals in a second table
      file: ../../shared/data/lab/THan_USH_ElasticElectricalData.csv
      state: saturated
      units: {vp: m/s, vs: m/s}
      samples:
        file: ../../shared/data/lab/THan_USH_MineralogyData_edt.csv
        units: {porosity: "%", quartz: "%", clay: "%", feldspar: "%", calcite: "%"}
    - name: carbonate plugs         # no pressures, so pore types but no crack analysis
      file: ../../shared/data/lab/carbonate_plugs.csv
      mineral: calcite
  reference: {file: ../../shared/data/lab/waveform_aluminium_50mm.csv, length: 0.05}
  waveforms:
    - {file: ../../shared/data/lab/waveform_rock_70mm.csv, length: 0.07, columns: {amplitude: amplitude1}}
  ultrasonic: {delay: 0.0075}
