"""Reads lines of "path, format". Prints for each file its entry's name, residues and number of features, or the error."""
import sys
import warnings

from Bio import SeqIO

warnings.simplefilter("ignore")
for line in sys.stdin:
    path, format = line.rstrip("\n").split("\t")[:2]
    try:
        entry = SeqIO.read(path, "swiss" if format == "uniprot" else format)
        print(path, entry.name, entry.seq if entry.seq.defined else "", len(entry.features), sep="\t")
    except Exception as error:
        print(path, "!" + " ".join(repr(error).split()), sep="\t")
