"""How the loops of this package are compiled."""

from numba import njit

# Sums may be regrouped for the vector registers, but infinities keep their meaning.
compiled = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract", "reassoc", "nsz"})
