import math

from routeproof.tree.nodes import Evidence, Node, NodeStore


def store_of(*bounds):
    return NodeStore([Node(bound) for bound in bounds], math.inf, 1e9)


def test_nodes_come_best_bound_first_and_no_id_is_given_twice():
    store = store_of(5, 3)
    first = store.lease()
    store.complete(first.id, [Node(4), Node(6)], 10)
    nodes = [first, *iter(store.lease, None)]
    assert [node.bound for node in nodes] == [3, 4, 5, 6]
    assert len({node.id for node in nodes}) == 4


def test_a_leased_node_holds_the_bound_down_and_comes_back_with_what_it_reached():
    store = store_of(3, 9)
    node = store.lease()
    assert (len(store), store.bound) == (2, 3)
    for bound in (7, 4):
        store.tighten(node.id, Evidence(bound))
    store.release(node.id)
    store.release(node.id)
    assert (len(store), store.bound, store.lease().id) == (2, 7, node.id)


def test_nothing_changes_a_node_once_it_is_completed():
    store = store_of(3)
    node = store.lease()
    store.complete(node.id, [Node(4), Node(5)], 10)
    store.complete(node.id, [Node(3.5)], 10)
    store.complete(node.id, [], 10)
    store.tighten(node.id, Evidence(8))
    store.release(node.id)
    nodes, floor = store.contents()
    assert (sorted(node.bound for node in nodes), floor) == ([4, 5], math.inf)


def test_a_node_left_below_the_cutoff_stays_in_the_bound():
    store = store_of(3, 12)
    for node in iter(store.lease, None):
        store.complete(node.id, [], 10)
    assert (len(store), store.bound) == (0, 3)


def test_past_its_memory_the_store_drops_warm_starts_and_keeps_the_nodes():
    store = NodeStore([Node(bound, warm_start="basis") for bound in (1, 2)], math.inf, 150_000)
    assert [node.warm_start for node in iter(store.lease, None)] == ["basis", None]


def test_depth_first_takes_the_deepest_and_still_knows_the_least_bound():
    nodes = [Node(5, ("a",)), Node(9, ("b", "c", "d")), Node(7, ("b", "e"))]
    store = NodeStore(nodes, math.inf, 1e9, "depth-first")
    for expected in (9, 7, 5):
        node = store.lease()
        assert (node.bound, store.bound) == (expected, 5)
        store.complete(node.id, [], cutoff=0)
    assert store.bound == math.inf
