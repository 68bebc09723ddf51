import nlpml
import pytest


@pytest.fixture
def problem():
    """The small lopsided problem of reference.c."""
    with nlpml.Problem(2) as made:
        made.set_grid([0.3, -1.0], [21, 16], 0.1)
        made.set_wavenumber(3.0)
        made.set_stretching(nlpml.STRETCHING_CARTESIAN, 0.8, 25 + 15j, 2.0)
        made.set_kernel(nlpml.KERNEL_GAUSSIAN, 0.04)
        yield made
