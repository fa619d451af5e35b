"""Families of DGRA and MLSS formulas. Each gives a script for a size, satisfiable or not."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from itertools import combinations, pairwise

GRAPH = "(Set (Tuple Node Node))"
NODES = "(Set Node)"


def names(stem: str, count: int) -> list[str]:
    return [f"{stem}{i}" for i in range(count)]


def script(constants: dict[str, Sequence[str]], assertions: Iterable[str],
           definitions: Iterable[str] = ()) -> str:
    """`constants` lists names by their sort."""
    start = "(set-logic MLSS)" if "Set" in constants else "(set-logic ALL)\n(declare-sort Node 0)"
    lines = [start, *(f"(declare-const {name} {sort})"
                      for sort, declared in constants.items() for name in declared)]
    lines += [*definitions, *(f"(assert {assertion})" for assertion in assertions), "(check-sat)"]
    return "\n".join(lines) + "\n"


def union(sets: Iterable[str]) -> str:
    return reduce(lambda a, b: f"(set.union {a} {b})", sets)


def reach(a: str, b: str, graph: str) -> str:
    return f"(set.member (tuple {a} {b}) (rel.tclosure {graph}))"


def edge(a: str, b: str) -> str:
    return f"(set.singleton (tuple {a} {b}))"


def path_through_union(size: int, sat: bool) -> str:
    """Each graph holds one leg of a path, which their union must then hold."""
    nodes, graphs = names("a", size + 1), names("G", size)
    legs = [reach(a, b, graph) for (a, b), graph in zip(pairwise(nodes), graphs)]
    joined = [graph for graph in graphs if not sat or graph != graphs[size // 2]]
    return script({"Node": nodes, GRAPH: graphs},
                  [*legs, f"(not {reach(nodes[0], nodes[-1], union(joined))})"])


def path_within_union(size: int, sat: bool) -> str:
    """A path lies in a union, and in none of its parts. These lie within H, or all but one do."""
    graphs = names("G", size)
    return script({"Node": ["a", "b"], GRAPH: [*graphs, "H"]},
                  [reach("a", "b", union(graphs)),
                   *(f"(not {reach('a', 'b', graph)})" for graph in [*graphs, "H"]),
                   *(f"(set.subset {graph} H)" for graph in graphs[sat:])])


def updated_constants(size: int) -> dict[str, Sequence[str]]:
    nodes = ["x", "y", *names("a", size), *names("b", size), *names("c", size)]
    return {"Node": nodes, GRAPH: names("G", size + 1)}


def updates(size: int, assertions: list[str]) -> str:
    """Each graph is the one before with the edge (a, b) replaced by (a, c)."""
    steps = [f"(= G{i + 1} (set.union (set.minus G{i} {edge(f'a{i}', f'b{i}')}) "
             f"{edge(f'a{i}', f'c{i}')}))" for i in range(size)]
    return script(updated_constants(size), steps + assertions)


def updates_keep_acyclic(size: int, sat: bool) -> str:
    """No new edge closes a cycle, or one may."""
    guards = [f"(not (or (= a{i} c{i}) {reach(f'c{i}', f'a{i}', f'G{i}')}))"
              for i in range(size) if not sat or i != size // 2]
    return updates(size, ["(rel.acyclic G0)", *guards, f"(not (rel.acyclic G{size}))"])


def updates_keep_path(size: int, sat: bool) -> str:
    """There is a way round each edge that is taken out, or round all but one."""
    detours = [reach(f"c{i}", f"b{i}", f"G{i + 1}") for i in range(size)
               if not sat or i != size // 2]
    return updates(size, [reach("x", "y", "G0"), *detours, f"(not {reach('x', 'y', f'G{size}')})"])


def updates_add_no_path(size: int, sat: bool) -> str:
    """Each new edge is a short cut, or all but one are."""
    paths = [reach(f"a{i}", f"c{i}", f"G{i}") for i in range(size) if not sat or i != size // 2]
    return updates(size, [f"(not {reach('x', 'y', 'G0')})", *paths, reach("x", "y", f"G{size}")])


def updates_short_cut_the_first(size: int, sat: bool) -> str:
    """Each new edge is a short cut in the first graph, or all but one are."""
    paths = [reach(f"a{i}", f"c{i}", "G0") for i in range(sat, size)]
    return updates(size, [f"(not {reach('x', 'y', 'G0')})", *paths, reach("x", "y", f"G{size}")])


def updates_skip_nodes(size: int, sat: bool) -> str:
    """Each new edge skips one node, as unlinking from a list does, or all but one do."""
    steps = [f"(set.subset {union([edge(f'a{i}', f'b{i}'), edge(f'b{i}', f'c{i}')])} G{i})"
             for i in range(sat, size)]
    return updates(size, ["(rel.acyclic G0)", *steps, f"(not (rel.acyclic G{size}))"])


def updates_far_away(size: int, sat: bool) -> str:
    """The path cannot reach any update, or can reach only one."""
    apart = [f"(not (or (= x a{i}) {reach('x', f'a{i}', 'G0')}))" for i in range(sat, size)]
    return updates(size, [reach("x", "y", "G0"), *apart, f"(not {reach('x', 'y', f'G{size}')})"])


def updates_insert_nodes(size: int, sat: bool) -> str:
    """Each edge that is taken out is replaced by two through a third node, or all but one are."""
    steps = [f"(= G{i + 1} (set.insert (tuple a{i} c{i}) "
             f"(tuple c{i} {'x' if sat and i == size // 2 else f'b{i}'}) "
             f"(set.minus G{i} {edge(f'a{i}', f'b{i}')})))" for i in range(size)]
    return script(updated_constants(size),
                  [*steps, reach("x", "y", "G0"), f"(not {reach('x', 'y', f'G{size}')})"])


def listed_edges(size: int, sat: bool) -> str:
    """A graph given edge by edge leads forwards and not back."""
    nodes = names("a", size + 1)
    ends = (nodes[0], nodes[-1]) if sat else (nodes[size // 2], nodes[0])
    return script({"Node": nodes, GRAPH: ["G"]},
                  [f"(distinct {' '.join(nodes)})", reach(*ends, "G"),
                   f"(= G {union(edge(a, b) for a, b in pairwise(nodes))})"])


def tower_of_graphs(size: int, sat: bool) -> str:
    """A path in the lowest graph is in the highest, and not the other way round."""
    graphs = names("G", size + 1)
    has, lacks = (graphs[-1], graphs[0]) if sat else (graphs[0], graphs[-1])
    return script({"Node": ["a", "b"], GRAPH: graphs},
                  [*(f"(set.subset {low} {high})" for low, high in pairwise(graphs)),
                   reach("a", "b", has), f"(not {reach('a', 'b', lacks)})"])


def tower_of_sets(size: int, sat: bool) -> str:
    """Strict inclusions, which cannot form a ring."""
    sets = names("x", size + 1)
    steps = [f"(and (set.subset {a} {b}) (not (= {a} {b})))" for a, b in pairwise(sets)]
    return script({NODES: sets}, steps + ([] if sat else [f"(set.subset {sets[-1]} {sets[0]})"]))


def kuratowski(size: int, sat: bool, typed: bool) -> str:
    """Equal tuples have equal parts; but different parts need not be equal."""
    sorts = ["Node" if typed else "Set"] * 2
    for _ in range(size - 1):
        sorts.append(f"(Set (Set {sorts[-1]}))" if typed else "Set")
    constants: dict[str, Sequence[str]] = {
        sort: [f"{side}{i}" for side in "xy" for i in range(size) if sorts[i] == sort]
        for sort in sorts}
    definitions = []
    for side in "xy":
        for i in range(1, size):
            first = f"(set.singleton {f'{side}s{i - 1}' if i > 1 else f'{side}0'})"
            both = union([first, f"(set.singleton {side}{i})"])
            pair = union(f"(set.singleton {part})" for part in (first, both))
            definitions.append(f"(define-fun {side}s{i} () {sorts[i + 1]} {pair})")
    same = [f"(= x{i} y{i})" for i in range(size)] + ["(= x0 y1)"] * sat
    return script(constants, [f"(= xs{size - 1} ys{size - 1})", f"(not (and {' '.join(same)}))"],
                  definitions)


def membership_cycle(size: int, sat: bool, included: bool) -> str:
    """Each set is a member of the next, or of a subset of the next. The ring is closed or open."""
    sets, parts = names("x", size), names("y", size)
    links = [f"(and (set.member {a} {part}) (set.subset {part} {b}))" if included
             else f"(set.member {a} {b})" for a, part, b in zip(sets, parts, sets[1:] + sets[:1])]
    return script({"Set": sets + parts * included}, links[sat:])


def forked_cycle(size: int, sat: bool) -> str:
    """Each set is in the next, or in a member of it: the ring closes in 2^size ways, or is open."""
    sets, between = names("x", size), names("y", size)
    links = [f"(or (set.member {a} {b}) (and (set.member {a} {middle}) (set.member {middle} {b})))"
             for a, middle, b in zip(sets, between, sets[1:] + sets[:1])]
    return script({"Set": sets + between}, links[sat:])


def distributivity(size: int, sat: bool) -> str:
    """Intersection distributes over a union, unless a part is left out."""
    sets = names("y", size)
    pieces = union(f"(set.inter x {part})" for part in sets[sat:])
    return script({NODES: ["x", *sets]}, [f"(not (= (set.inter x {union(sets)}) {pieces}))"])


def pigeonhole(size: int, sat: bool) -> str:
    """Different pigeons in a set of so many holes: as many pigeons, or one more."""
    holes, pigeons = names("h", size), names("p", size + (not sat))
    return script({"Node": holes + pigeons, NODES: ["H"]},
                  [f"(= H {union(f'(set.singleton {hole})' for hole in holes)})",
                   *(f"(set.member {pigeon} H)" for pigeon in pigeons),
                   *(f"(not (= {a} {b}))" for a, b in combinations(pigeons, 2))])


# Each family with its full size.
FAMILIES: dict[str, tuple[Callable[[int, bool], str], int]] = {
    "path through a union": (path_through_union, 200),
    "path within a union": (path_within_union, 200),
    "updates keep acyclic": (updates_keep_acyclic, 30),
    "updates keep a path": (updates_keep_path, 30),
    "updates add no path": (updates_add_no_path, 30),
    "updates short-cut the first graph": (updates_short_cut_the_first, 30),
    "updates skip nodes": (updates_skip_nodes, 30),
    "updates far away": (updates_far_away, 30),
    "updates insert nodes": (updates_insert_nodes, 30),
    "listed edges": (listed_edges, 100),
    "tower of graphs": (tower_of_graphs, 400),
    "tower of sets": (tower_of_sets, 400),
    "Kuratowski tuples": (partial(kuratowski, typed=False), 12),
    "Kuratowski tuples, typed": (partial(kuratowski, typed=True), 12),
    "membership cycle": (partial(membership_cycle, included=False), 500),
    "cycle with inclusions": (partial(membership_cycle, included=True), 500),
    "cycle with forks": (forked_cycle, 500),
    "distributivity": (distributivity, 512),
    "pigeonhole": (pigeonhole, 8),
}
