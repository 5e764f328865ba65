# The 9 subjects of data/rhyme/, given their block task, which is the column I.
preset: rhyme
data:
  sources:
    - {kind: table, path: "data/rhyme/sub{subject}.*", regressors: [I]}
# No change test for each run.
hybrid: {test_change: false}
group: {shared_stimulus: true}
publish: {include: [group]}
