"""The same-scan network: regions that move together within a scan, beyond what others explain."""
