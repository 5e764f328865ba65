description: Whether each run's own figures are drawn.
type: boolean
