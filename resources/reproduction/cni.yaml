# The 40 children of data/cni/ at rest. Their series are band-passed, so they allow no lags.
preset: cni
data:
  sources:
    - {kind: table, path: "data/cni/sub-{subject}_aal.csv", transpose: true, tr: 2.5}
hybrid: {lags: 0}
group: {participants: data/cni/participants.tsv, by: [group], adjust: [age, sex]}
publish: {include: [group]}
