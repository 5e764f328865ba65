"""The paper's method and its checks, on arrays in memory."""
