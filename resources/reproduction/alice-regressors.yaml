# The 27 usable listeners of data/alice/, given the word rate, the sound power and their motion.
preset: alice-regressors
data:
  exclude: [s33]
  sources:
    - kind: table
      path: "data/alice/{subject}-timecourses.txt"
      names: [LATL, RATL, LPTL, LIPL, LPreM, LIFG]
      tr: 2
      regressor_files:
        - "data/alice/{subject}-rate.txt"
        - "data/alice/{subject}-sndpwr.txt"
        - "data/alice/{subject}-motion.txt"
      align: end  # the motion files hold 10 earlier scans
# No change test for each run.
hybrid: {test_change: false}
group: {shared_stimulus: true}
publish: {include: [group]}
