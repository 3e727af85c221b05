import pickle
from random import Random

from qcirtool.circuit.arrays import ABSENT
from qcirtool.circuit.names import NameTable

WORDS = [*map(str, range(1, 12)), *"abcdefghijklmnopqrstuvwxyz", "007", "größe", "a_2"]


def test_copies_go_on_by_themselves():
    """Each table is followed by a plain dictionary, while copies of copies get different names."""
    random = Random(0)
    for _ in range(50):
        tables = [(NameTable(random.choice((0, 6))), {})]
        for _ in range(40):
            table, numbers = random.choice(tables)
            if random.random() < 0.2:
                twin = random.choice((table.copy(), pickle.loads(pickle.dumps(table))))
                tables.append((twin, dict(numbers)))
            else:
                word = random.choice(WORDS)
                assert numbers.setdefault(word, table.intern(word)) == table.intern(word)
        for table, numbers in tables:
            assert len(set(numbers.values())) == len(numbers)
            for word, name in numbers.items():
                assert (table.find(word), table.text(name)) == (name, word) and name < len(table)
                assert table.number(name) == (int(word) if word in WORDS[:11] else 0)
            assert all(table.find(word) == ABSENT for word in WORDS[11:] if word not in numbers)
