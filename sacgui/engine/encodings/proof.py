"""A certificate of a pruning, which a SAT proof checker verifies without trusting the engine.

Unit propagation on the k-AC encoding with k = 1 is GAC. So a value that AC or a singleton check
removes leads to a conflict once it is assumed, given the removals before it: its negation is a
lemma by reverse unit propagation, and the removal log is a DRUP proof as it stands.
"""

from typing import BinaryIO

import numpy as np

from sacgui.engine.catalogue.levels import level_of
from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.encodings.dimacs import block_text, write_dimacs
from sacgui.engine.encodings.encoding import REMEDY, Encoding
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import Result
from sacgui.engine.runtime.trace import Cause
from sacgui.model.errors import InputError, TooLargeError
from sacgui.model.network import Network

_BY_CHECKS = ("AC", "Bounds SAC", "NSAC", "SAC")
"""The levels that remove only values whose singleton check fails, on any network."""


def check_provable(
    network: Network, algorithm: str, options: Options, control: Control | None = None
) -> Encoding:
    """The encoding that a proof of this run would rest on. Raises when there can be no proof."""
    entry = ALGORITHMS[algorithm]
    below_gac = entry.presets.get("encoding") not in (None, "ij")
    if level_of(entry) not in _BY_CHECKS and not below_gac:
        raise InputError(
            f"there is no proof for {algorithm}: its removals need not follow by unit propagation "
            "on the k-AC (k = 1) encoding. Proofs are for the built-in algorithms for "
            f"{', '.join(_BY_CHECKS)}"
        )
    try:
        encoding = Encoding.of(network, Options(encoding="k-ac", k=1, merge=options.merge), control)
        encoding.check_size()
    except (InputError, TooLargeError) as error:  # Compact forms are too weak to check a proof.
        raise type(error)(str(error).removesuffix(f" {REMEDY}")) from None
    return encoding


def write_proof(
    result: Result, cnf_file: BinaryIO, drup_file: BinaryIO, control: Control | None = None
) -> None:
    """Write the formula, and a lemma per removal. The empty clause ends an inconsistency's."""
    encoding = check_provable(result.original, result.algorithm, result.options, control)
    write_dimacs(encoding, cnf_file)
    log = result.trace.log
    removed = log["value"][log["cause"] != Cause.WIPE_OUT]
    drup_file.write(block_text(np.column_stack([-1 - removed, 0 * removed]).reshape(-1)))
    if result.status == "inconsistent":
        drup_file.write(b"0\n")
