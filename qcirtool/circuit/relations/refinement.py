"""An order of a graph's vertices that depends on its shape alone, and not on how they are numbered.

Cells of vertices that look alike are split by the edges that lead into them, as in McKay's nauty. Each vertex is in a
splitting cell at most log n times. A tie that remains is broken at will, and the splitting goes on. If the tied
vertices are symmetric, every choice gives the same graph. If not, the order can differ between two copies.
"""

from __future__ import annotations

from qcirtool.circuit.arrays import HASH_MASK, IntList, mix
from qcirtool.system.budget import Budget

_FEW = 256  # vertices in a cell; among so many, the preferred one is looked for


class Graph:
    """Edges have a direction and a label. Vertices are numbered from 0."""

    size: int
    starts: IntList  # by vertex, once it is sealed
    ends: IntList  # the other end of each edge, in both directions
    marks: IntList  # a hash of its label and its direction
    _edges: IntList  # each as its tail, its head and its label

    def __init__(self, size: int) -> None:
        self.size = size
        self.starts = IntList(size + 2)
        self._edges = IntList()
        self.ends = IntList()
        self.marks = IntList()

    def add(self, tail: int, head: int, label: int) -> None:
        self._edges.push(tail)
        self._edges.push(head)
        self._edges.push(label)
        self.starts.items[tail + 2] += 1
        self.starts.items[head + 2] += 1

    def seal(self) -> None:
        for vertex in range(self.size):
            self.starts.items[vertex + 2] += self.starts.items[vertex + 1]
        self.ends, self.marks = IntList(self._edges.size // 3 * 2), IntList(self._edges.size // 3 * 2)
        for edge in range(0, self._edges.size, 3):
            for side in range(2):
                vertex = self._edges.items[edge + side]
                slot = self.starts.items[vertex + 1]
                self.starts.items[vertex + 1] += 1
                self.ends.items[slot] = self._edges.items[edge + 1 - side]
                self.marks.items[slot] = mix(mix(side + 1, self._edges.items[edge + 2]), 1)
        self._edges = IntList()


class Partition:
    """A cell is a range of `order`, and is known by its start."""

    order: IntList
    places: IntList  # by vertex, in `order`
    cells: IntList  # by vertex
    _ends: IntList  # by cell
    _hits: IntList  # by cell: so many at its end have an edge from the splitting cell
    _sums: IntList  # by vertex: of the marks of those edges
    _touched: IntList
    _queue: IntList
    _is_queued: bytearray
    _members: IntList
    _keys: IntList
    _filled: IntList
    _graph: Graph
    _budget: Budget

    def __init__(self, graph: Graph, colours: IntList, budget: Budget) -> None:
        """Vertices come in the order of their colours. Afterwards no cell can be split by its edges."""
        size = graph.size
        self._graph = graph
        self._budget = budget
        self.order = IntList(size)
        self.places = IntList(size)
        self.cells = IntList(size)
        self._ends = IntList(size, size)
        self._hits = IntList(size)
        self._sums = colours.copy()
        self._touched = IntList()
        self._queue = IntList()
        self._is_queued = bytearray(size)
        self._members = IntList()
        self._keys = IntList()
        self._filled = IntList(size)
        self._split_by_colours()

    def _split_by_colours(self) -> None:
        for vertex in range(self.order.size):
            self.order.items[vertex] = self.places.items[vertex] = vertex
        self._enqueue(0)
        self._split(0, 0)
        self._refine()

    def break_ties(self, count: int, preferences: IntList) -> None:
        """Until each of the first `count` in the order has a cell of its own. The least preference goes first."""
        for place in range(count - 1, -1, -1):
            cell = self.cells.items[self.order.items[place]]
            if cell < place:
                chosen = self.order.items[place]
                for other in range(cell, place if place - cell < _FEW else cell):
                    if preferences.items[self.order.items[other]] < preferences.items[chosen]:
                        chosen = self.order.items[other]
                self._move(chosen, place)
                self._split(cell, place)
                self._refine()

    def _enqueue(self, cell: int) -> None:
        if not self._is_queued[cell]:
            self._is_queued[cell] = 1
            self._queue.push(cell)

    def _move(self, vertex: int, place: int) -> None:
        other = self.order.items[place]
        own = self.places.items[vertex]
        self.order.items[own] = other
        self.places.items[other] = own
        self.order.items[place] = vertex
        self.places.items[vertex] = place

    def _refine(self) -> None:
        graph = self._graph
        members = self._members
        while self._queue.size:
            splitter = self._queue.pop()
            self._is_queued[splitter] = 0
            members.size = 0
            for place in range(splitter, self._ends.items[splitter]):
                members.push(self.order.items[place])
            for index in range(members.size):
                start = graph.starts.items[members.items[index]]
                end = graph.starts.items[members.items[index] + 1]
                self._budget.spend(1 + (end - start) // 2)
                for edge in range(start, end):
                    self._hit(graph.ends.items[edge], graph.marks.items[edge])
            self._touched.sort()
            for index in range(self._touched.size):
                cell = self._touched.items[index]
                self._split(cell, self._ends.items[cell] - self._hits.items[cell])
            self._touched.size = 0

    def _hit(self, vertex: int, mark: int) -> None:
        cell = self.cells.items[vertex]
        if self._ends.items[cell] - cell == 1:
            return
        if self.places.items[vertex] < self._ends.items[cell] - self._hits.items[cell]:
            if not self._hits.items[cell]:
                self._touched.push(cell)
            self._hits.items[cell] += 1
            self._move(vertex, self._ends.items[cell] - self._hits.items[cell])
            self._sums.items[vertex] = 0
        self._sums.items[vertex] = (self._sums.items[vertex] + mark) & HASH_MASK

    def _split(self, cell: int, first: int) -> None:
        """Those from `first` on leave the cell, in groups of equal sums."""
        end = self._ends.items[cell]
        was_queued = self._is_queued[cell]
        self._hits.items[cell] = 0
        self._group(first, end)
        if first > cell:
            self._ends.items[cell] = first
        # The edges from all parts but one tell as much as those from all, unless the whole was still to be tried.
        largest = cell
        part = cell
        while part < end:
            if self._ends.items[part] - part > self._ends.items[largest] - largest:
                largest = part
            part = self._ends.items[part]
        part = cell
        while part < end:
            if was_queued or part != largest:
                self._enqueue(part)
            part = self._ends.items[part]

    def _group(self, first: int, end: int) -> None:
        keys = self._keys
        members = self._members
        keys.size = members.size = 0
        for place in range(first, end):
            members.push(self.order.items[place])
            keys.push(self._sums.items[self.order.items[place]])
            self._filled.items[place] = 0
        keys.sort()
        for index in range(members.size):
            vertex = members.items[index]
            low = 0
            high = keys.size
            while low < high:
                middle = (low + high) // 2
                if keys.items[middle] < self._sums.items[vertex]:
                    low = middle + 1
                else:
                    high = middle
            part = first + low
            place = part + self._filled.items[part]
            self._filled.items[part] += 1
            self.order.items[place] = vertex
            self.places.items[vertex] = place
            self.cells.items[vertex] = part
            self._ends.items[part] = place + 1
