# Porous North Sea chalk in two wells, without porosity or Sw logs.
# Data: Bormann, Aursand, Dilib, Dischington and Manral 2020, FORCE Machine Learning Competition,
# doi 10.5281/zenodo.4351156.
name: force
minerals:
  calcite: {}
  clay: {}
wells:
  - name: 16/5-3
    logs: [../../shared/data/force/16_5-3.las]
    interval: [1525, 1790]
  - name: 16/2-16
    logs: [../../shared/data/force/16_2-16.las]
    interval: [1699, 1860]
