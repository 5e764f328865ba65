description: The preset to start from, and the folder under results/.
title: use letters, digits, - and _
type: string
pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,59}$"
