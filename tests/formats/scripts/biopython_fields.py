"""Reads [path, format] pairs as JSON, and prints what Biopython makes of each file: its records, or its error."""
import gzip
import json
import sys
import warnings

from Bio import SeqIO

warnings.simplefilter("ignore")


def position(value, shift=0):
    kind = type(value).__name__
    mark = {"BeforePosition": "<", "AfterPosition": ">", "UncertainPosition": "?"}.get(kind, "")
    return "?" if kind == "UnknownPosition" else f"{mark}{int(value) + shift}"


def feature(one):
    parts = one.location.parts if one.location is not None else None
    return {
        "key": one.type,
        "id": None if one.id == "<unknown id>" else one.id,
        "parts": parts and [[position(p.start, 1), position(p.end), p.strand == -1, p.ref] for p in parts],
        "qualifiers": dict(one.qualifiers),
    }


def reference(one):
    fields = {name: getattr(one, name) for name in ("authors", "consrtm", "title", "journal", "pubmed_id", "comment")}
    return {**fields, "ranges": [[int(span.start) + 1, int(span.end)] for span in one.location]}


def record(one):
    notes = one.annotations
    return {
        "name": one.name,
        "id": one.id,
        "description": one.description,
        "sequence": str(one.seq).upper() if one.seq.defined else "",
        "organism": notes.get("organism", ""),
        "lineage": notes.get("taxonomy", []),
        "keywords": [word for word in notes.get("keywords", []) if word],
        "links": one.dbxrefs,
        "comment": "".join(notes.get("comment", "").split()),
        "references": [reference(item) for item in notes.get("references", [])],
        "features": [feature(item) for item in one.features],
    }


def read(path, format):
    with open(path, "rb") as file:
        opener = gzip.open if file.read(2) == b"\x1f\x8b" else open
    try:
        with opener(path, "rt") as file:
            return [record(one) for one in SeqIO.parse(file, format)]
    except Exception as error:
        return f"{type(error).__name__}: {error}"


json.dump([read(path, format) for path, format in json.load(sys.stdin)], sys.stdout)
