# The 9 subjects of data/rhyme/, given their block task, which is the column I.
preset: rhyme
data:
  sources:
    - {kind: table, path: "data/rhyme/sub{subject}.*", regressors: [I]}
# Half the usual chains, not run on, and no change test for each run.
hybrid: {chains: 2, max_iterations: 1400, test_change: false}
group: {shared_stimulus: true}
publish: {include: [group]}
