# The 9 subjects of data/rhyme/, given their block task, which is the column I.
preset: rhyme
data:
  sources:
    - {kind: table, path: "data/rhyme/sub{subject}.*", regressors: [I]}
# Short fits: their noise costs the group tests power, so longer ones may find more.
hybrid: {chains: 2, max_iterations: 1400, test_change: false}
group: {shared_stimulus: true}
publish: {include: [group]}
