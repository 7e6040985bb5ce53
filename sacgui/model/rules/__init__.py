"""Rules: one typed line that stands for many constraints, such as `q[i] != q[i + 1] for i in 0..6`.

Start with `rule`. `syntax` parses the text once. `evaluation` then computes each part of the tree
for all the members at a time, as `columns`: `loops` gives the indexes their values (`frames`),
`references` looks names up in `declarations`, and `arithmetic` computes numbers. `members` and
`fields` turn columns into constraints of any kind, and `text` is the way back to a line.
"""
