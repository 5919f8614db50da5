"""Tables as people save them: text, spreadsheets, documents, JSON and Parquet.

`grids` turns a file into cells, and `blocks` finds the tables on a sheet. `header` and `columns` interpret their
headings, `parts` separates those that stand side by side, and `plan` chooses the layout that turns their lines into
rows. What is left open becomes a question. Start with `reader.py` and `sheet.py`.
"""
