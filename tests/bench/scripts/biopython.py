"""biopython.py parse|index|keys FILE FORMAT: what tally.ts prints; a new index_db; that index's keys."""
import os
import sys
from xml.etree import ElementTree

from Bio import SeqIO

task, path, format = sys.argv[1:]


def rows():
    if format != "insdseq":
        for record in SeqIO.parse(path, format):
            yield 1, len(record.seq), len(record.features), len(record.annotations["references"])
        return
    for _, entry in ElementTree.iterparse(path):
        if entry.tag == "INSDSeq":
            parts = [entry.find(f"INSDSeq_{name}") for name in ("sequence", "feature-table", "references")]
            yield 1, len(parts[0].text), len(parts[1]), len(parts[2])
            entry.clear()


if task == "parse":
    counts = [0, 0, 0, 0]
    for row in rows():
        counts = [total + count for total, count in zip(counts, row)]
    print(*counts)
elif task == "index":
    if os.path.exists("index.sqlite"):
        os.remove("index.sqlite")
    SeqIO.index_db("index.sqlite", path, format).close()
else:
    print(*sorted(SeqIO.index_db("index.sqlite")), sep="\n")
