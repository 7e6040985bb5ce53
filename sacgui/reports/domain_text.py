"""Writes what is left of a domain in short."""

import numpy as np
from numpy.typing import NDArray

from sacgui.model.domains import Domain
from sacgui.model.notation import domain_text


def short_domain(domain: Domain, kept: NDArray[np.bool_]) -> str:
    """As `1..5, 8`. Evenly spaced values make ranges too, as in `0..40, 60 (step 10)`."""
    codes = domain.codes[kept]
    if domain.symbols or len(codes) < 2:
        return domain_text(domain.subset(kept)) or "∅"
    gaps = np.diff(codes)
    step, plain = int(gaps.min()), domain_text(Domain(codes))
    if step == 1:
        return plain
    breaks = np.flatnonzero(gaps != step)
    firsts, lasts = codes[np.append(0, breaks + 1)].tolist(), codes[np.append(breaks, -1)].tolist()
    words = (
        f"{first}..{last}" if last - first > step else ", ".join(map(str, sorted({first, last})))
        for first, last in zip(firsts, lasts, strict=True)
    )
    return min(plain, f"{', '.join(words)} (step {step})", key=len)
