"""The dataset in memory: storage types, missing values, labels, display formats and files."""
