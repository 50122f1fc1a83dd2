# One angle gather of the Volve field, North Sea, tied to the deviated well 15/9-19 A through its checkshots and survey.
# The data are from Equinor and the former Volve licence partners.
# They are not part of this project: point the paths at your copy.
name: volve-gather

minerals:
  calcite: {}
  clay: {}

wells:
  - name: 15/9-19 A
    logs: [../../shared/data/volve/15-9-19-A.las]
    interval: [3500, 3666]                # the chalk; the tie uses all of the logs
    inline: 0                             # the gather has no line numbers
    crossline: 0
    survey: ../../shared/data/volve/volve_path_15_9-19_A.txt
    time_depth: ../../shared/data/volve/volve_checkshot_15_9_19A.txt

seismic:
  gathers: ../../shared/data/volve/volve_15_9_19A_gather.sgy    # stacked in three ranges, from 5 to 40 degrees
