"""How the threads of `sac` tell each other what they have found, in a way that repeats exactly.

A thread's *clock* is its work. It stamps each message with its clock, and reads only those of the
others that are older than a *horizon*, a little behind its own clock. It first waits until their
clocks have passed that horizon. So what it reads never depends on how fast the threads really ran.

Each thread writes only its own row of each shared array.
"""

from sacgui.engine.kernel.dialect import at, inline, part, routine
from sacgui.engine.kernel.routines.proofs import Branches, note_refuted, publish_clock
from sacgui.engine.kernel.routines.words import observe, poll, publish
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints, Longs, Struct

# The cells of a thread's board. Those that the others wait on have a cache line each.
CLOCK, SENT, BARRIERS, REFUTED, OUTCOME, VALUE_COST, REPAIR_COST = 0, 8, 16, 17, 18, 19, 20
BOARD_SIZE = 24

# A message has a stamp, a subject and a content. The subject is twice a word of the domains, plus
# one of the first two kinds, and the content is some of its bits; or else it is _REFUTATIONS, and
# the content is how long the sender's list of refuted values now is.
MESSAGE_SIZE = 3
PROVED, TAKEN, _REFUTATIONS = 0, 1, -1

_NO_MORE_MESSAGES = 2**62


class Team(Struct):
    """One thread's view of them all."""

    size: int
    number: int
    ended: Longs
    """A flag that Python sets to make every thread return."""
    spins: int
    """How often a waiting thread looks at the others before it goes back to Python, to sleep."""
    boards: Longs
    messages: Longs
    room: int
    """How many cells of messages each thread has. Those that do not fit are not sent."""
    refuted: Ints
    """Each thread's `Branches.refuted`, which includes the values that it has heard of."""
    proposals: Longs
    """Before a barrier, each thread writes here the values for which it has no proof."""

    unsent: Longs
    sent_refuted: int
    """The values that the others believe to need a proof, and the refuted ones they know of."""
    read: Longs
    read_refuted: Longs
    """How far this thread has read in each other's messages, and in its refuted values."""
    horizon: int
    awaited_cell: int
    awaited: int
    """This thread goes on once that cell of every other board is at least this."""


@inline
def board_of(team: Team, number: int) -> Longs:
    return part(team.boards, number * BOARD_SIZE, BOARD_SIZE)


@inline
def own_board(team: Team) -> Longs:
    return board_of(team, team.number)


@routine
def others_are_ready(team: Team, stop: Longs) -> bool:
    for other in range(team.size):
        spins = 0
        while other != team.number:
            if observe(at(board_of(team, other), team.awaited_cell)) >= team.awaited:
                break
            spins += 1
            if spins > team.spins or poll(stop):
                return False
    return True


@routine
def reach_barrier(team: Team) -> None:
    """No thread goes on until all have come here."""
    team.awaited_cell, team.awaited = BARRIERS, own_board(team)[BARRIERS] + 1
    publish(at(own_board(team), BARRIERS), team.awaited)


@routine
def stop_sending(b: Branches, team: Team) -> None:
    own_board(team)[REFUTED] = b.refuted_count
    publish(at(own_board(team), CLOCK), _NO_MORE_MESSAGES)


@routine
def forget_messages(team: Team) -> None:
    """Call this between two barriers, when nobody reads them."""
    own_board(team)[CLOCK] = own_board(team)[SENT] = team.horizon = 0
    for other in range(team.size):
        team.read[other] = 0


@routine
def send(s: State, b: Branches, team: Team, subject: int, content: int) -> None:
    sent = own_board(team)[SENT]
    if sent + MESSAGE_SIZE <= team.room:
        message = part(team.messages, team.number * team.room + sent, MESSAGE_SIZE)
        message[0], message[1], message[2] = s.work + b.clock_offset, subject, content
        publish(at(own_board(team), SENT), sent + MESSAGE_SIZE)


@routine
def send_updates(s: State, b: Branches, team: Team, lag: int) -> None:
    """Tell what has been proved and refuted, and set the horizon `lag` behind the clock."""
    if b.refuted_count > team.sent_refuted:
        send(s, b, team, _REFUTATIONS, b.refuted_count)
        team.sent_refuted = b.refuted_count
    for w in range(s.first_word[s.declared]):
        left = b.todo[w] | b.others_todo[w]
        if team.unsent[w] & b.main[w] & ~left:
            send(s, b, team, 2 * w + PROVED, team.unsent[w] & ~left)
        team.unsent[w] = left
    publish_clock(s, b)
    team.horizon = max(team.horizon, s.work + b.clock_offset - lag)
    team.awaited_cell, team.awaited = CLOCK, team.horizon


@routine
def take_refuted(s: State, b: Branches, team: Team, other: int, count: int) -> None:
    """Remove the first so many values that another thread has refuted, ready to be propagated."""
    for i in range(team.read_refuted[other], count):
        note_refuted(s, b, team.refuted[other * s.values + i])
    team.read_refuted[other] = count


@routine
def receive(s: State, b: Branches, team: Team, other: int) -> None:
    """Read another thread's messages up to the horizon."""
    sent = observe(at(board_of(team, other), SENT))
    while team.read[other] < sent:
        message = part(team.messages, other * team.room + team.read[other], MESSAGE_SIZE)
        if message[0] >= team.horizon:
            break
        team.read[other] += MESSAGE_SIZE
        w, content = message[1] >> 1, message[2]
        if message[1] == _REFUTATIONS:
            take_refuted(s, b, team, other, content)
        elif message[1] & 1 == TAKEN:
            b.others_todo[w] |= b.todo[w] & content
            b.todo[w] &= ~content
        else:
            b.todo[w] &= ~content
            b.others_todo[w] &= ~content
            team.unsent[w] &= ~content
