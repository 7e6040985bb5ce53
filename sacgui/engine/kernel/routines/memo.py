"""What the published AC algorithms share: the constraint check, and structures that roll back."""

from sacgui.engine.kernel.dialect import at, entry, inline
from sacgui.engine.kernel.routines.domains import width
from sacgui.engine.kernel.routines.words import has_bit
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints


@inline
def count_checks(s: State, count: int) -> None:
    s.checks += count
    s.work += 8 * count


@inline
def allows(s: State, arc: int, a: int, b: int) -> bool:
    """One constraint check: a of the arc's own variable with b of the other."""
    count_checks(s, 1)
    return has_bit(at(s.rows, s.rows_at[arc ^ 1] + a * width(s, s.scope[arc ^ 1])), b)


@inline
def memo_of(s: State, arc: int) -> Ints:
    return at(s.memo, s.memo_start + s.memo_at[arc])


@inline
def mark_dirty(s: State, arc: int) -> None:
    """Note that an arc's structure differs from the saved one."""
    if not s.is_dirty[arc]:
        s.is_dirty[arc] = 1
        s.dirty[s.dirty_count] = arc
        s.dirty_count += 1


@entry
def save_or_restore_memo(s: State, keep: int) -> None:
    """Save the structures that have changed, or else put the saved ones back."""
    source, target = (s.memo, s.saved_memo) if keep else (s.saved_memo, s.memo)
    for i in range(s.dirty_count):
        arc = s.dirty[i]
        s.is_dirty[arc] = 0
        for cell in range(s.memo_at[arc], s.memo_at[arc + 1]):
            target[cell] = source[cell]
    s.dirty_count = 0
