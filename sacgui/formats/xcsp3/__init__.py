"""XCSP3, read and written.

Reading starts in `reader`. `variables_in` declares, `items_in` makes the source's tree of items,
and `constraints_in` reads templates and meta-constraints. It hands each element, as `children`, to
`tables_in` or `global_forms`, which read the text with `terms` and `cells`.

Writing starts in `writer`. `legalising`, with `widening` and `renaming`, makes a network that
XCSP3 can state, and `extras` keeps the difference in a comment. `variables_out`, `constraints_out`,
`objectives_out` and `global_forms` make new elements, and `text_out` their text. A network that
was read from XCSP3 goes to `updating`, which changes the file's own tree only where it must.
"""
