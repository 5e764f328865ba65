# The 27 usable listeners of data/alice/, with no regressors. s33's series are constant.
preset: alice
data:
  exclude: [s33]
  sources:
    - kind: table
      path: "data/alice/{subject}-timecourses.txt"
      names: [LATL, RATL, LPTL, LIPL, LPreM, LIFG]
      tr: 2
# No change test for each run.
hybrid: {test_change: false}
group: {shared_stimulus: true}
publish: {include: [group]}
