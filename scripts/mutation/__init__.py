"""Mutation testing: which engine bugs would the suites notice? See docs/explanation/mutation.md."""
