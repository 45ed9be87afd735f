"""Files that hold many texts: spreadsheets, JSON Lines, Parquet and subtitles."""
