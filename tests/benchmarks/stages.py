"""LC-OSD cut off after each stage, so that differences in time give the cost of each."""

from grslib._compile.jit import kernel
from grslib.codes.packed import combine_columns
from grslib.decoding.lcosd.frame_kernel import first_pattern, search_patterns
from grslib.decoding.systematic.basis_kernel import change_basis, start_form
from grslib.decoding.systematic.input_kernel import read_frame
from grslib.decoding.systematic.sort_kernel import sort

STAGES = ["read, syndrome", "sort", "Lagrange", "change of basis", "first pattern, τ", "trellis, search"]


@kernel
def run_stages(work, soft, count):
    checks, frame, basis = work.checks, work.frame, work.basis
    total = 0.0  # keeps the compiler from dropping work whose result is unused
    for row in soft:
        read_frame(checks.p, checks.length, row, frame.received, basis.digits.key)
        if not combine_columns(checks.p, checks.columns, frame.received.hard, checks.length, frame.syndrome):
            continue
        if count > 1:
            sort(basis.digits, checks.length)
        if count > 2:
            start_form(checks, work.grs, basis)
        if count > 3:
            total += change_basis(checks, work.grs.fixed_digits, basis)
        if count > 4:
            score = first_pattern(work)
            total += search_patterns(work, score) if count > 5 else score
    return total
