"""The rules that an earlier plan adds to the measuring of a route."""

from gentsp_tui.kernels.compiler.jit import helper, inline, widened
from gentsp_tui.kernels.routing.network import Network
from gentsp_tui.kernels.routing.vehicles import Gaps
from gentsp_tui.model.arrays import Cities


@inline
def cost_of_straying(net: Network, kind: int, node: int) -> float:
    past = net.fleet.past
    return float(past.stray_cost) if past.stray_cost and past.strays[kind, node] else 0.0


@inline
def has_begun(net: Network, kind: int) -> bool:
    past = net.fleet.past
    return bool(past.is_under_way and past.starts[kind + 1] > past.starts[kind])


@helper
def keeps_its_past(net: Network, kind: int, sequence: Cities, gaps: Gaps) -> bool:
    """Tell whether the route begins as it has, and fetches each stop's goods before serving it.

    The gaps in what has begun are locked.
    """
    past, city = net.fleet.past, net.fleet.city
    first = widened(past.starts[kind])
    count, loading = widened(past.starts[kind + 1]) - first, 0
    has_ties, kept = net.has_order or net.fleet.has_fixed_edges, len(sequence) > count
    for visit in range(len(sequence)):
        gap = widened(sequence[visit])
        is_past = visit < count + int(past.is_homeward[kind])
        gaps.locked[gap] = is_past or (has_ties and gaps.locked[gap])
        if not visit:
            continue
        if visit <= count:
            kept &= city[gap] == past.cities[first + visit - 1]
        elif visit == count + 1 and past.is_homeward[kind]:
            kept &= city[gap] == city[net.fleet.kinds.end[kind]]
        loading = visit if gap > net.stops else loading
        kept &= loading >= past.earliest_loading[kind, gap]
    return bool(kept)


@helper
def add_what_is_aboard(net: Network, sequence: Cities, gaps: Gaps, load: int) -> None:
    """Goods that have been loaded stay aboard until their stop, through any reload."""
    for visit in range(1, len(sequence)):
        node = widened(sequence[visit])
        if net.fleet.past.loaded_at[node] >= 0:
            for gap in sequence[net.fleet.past.loaded_at[node] : visit]:
                gaps.aboard[gap, load] += net.fleet.cargo.shipped[node, load]
