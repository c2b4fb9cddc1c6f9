"""Reading and writing: users' files and the parquet store."""
