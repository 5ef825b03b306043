"""The one reader of CSV and XLSX files, as people really save them."""
