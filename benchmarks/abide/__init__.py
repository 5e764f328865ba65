"""The tests across subjects on ABIDE I, beside the tests that users would run instead."""
