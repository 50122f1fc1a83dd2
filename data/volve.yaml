# North Sea chalk in four wellbores of the Volve field. Data: Equinor and the former Volve licence partners.
# The analysts' porosity, Sw and shale curves cover only the sandstone below, so they are derived from the raw logs.
name: volve
minerals:
  calcite: {}
  clay: {}
tops: ../../shared/data/volve/Volve_well_picks_modified.csv
zones:
  Ekofisk: [Ekofisk, Hod]
  Hod: [Hod, Draupne]
wells:
  - name: 15/9-19 A
    logs: [../../shared/data/volve/15-9-19-A.las]
    interval: [3500, 3666]
    group: 15/9-19                    # sidetracks of one well, which leave a fit together
  - name: 15/9-19 BT2
    logs: [../../shared/data/volve/15-9-19-BT2.las]
    interval: [3376, 3768]
    group: 15/9-19
  - name: 15/9-F-11 A
    logs: [../../shared/data/volve/15_9-F-11_A_merged.las]
    units: {DEPT: m}                  # the file says ft
    interval: [2795, 3526]
  - name: 15/9-F-1 A
    logs: [../../shared/data/volve/15_9-F-1_A_merged.las]
    units: {DEPT: m}
    interval: [2771, 3358]
