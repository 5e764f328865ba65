"""The patterns of connection that recur across the runs of a study."""
