"""Problem files, sparse and dense."""
