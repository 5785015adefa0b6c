# Audits a table from elsewhere. Its `kt` column is compared as the prediction `given`.
studies:
  drawings:
    specimen: stepped-bar
    set: {section: round}
    cases: shafts.csv
