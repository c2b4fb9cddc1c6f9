"""The steps from a user's file to a community, in the order in which they run.

1. `documents` opens a file by its content, through `decoding` and `delimited` for text, and
   `workbooks`, `binary` and `matlab` for the rest. A table becomes a `grid` of `cells`.
2. `selection` picks the sheet or variable that holds the matrix.
3. `headers` and `frames` find the table among titles and notes, and `layout` the square block in
   it, by its `labels`. For a table with a line for each pair, `edge_lists` and `edges` do so.
4. `matrices` fills gaps, and `form` decides the equation.
5. `sources` adds growth rates and capacities (`vectors`), and `names` the species' names.

Each step adds what it infers to the notes of `options`, and raises InputError where it cannot tell.
"""
