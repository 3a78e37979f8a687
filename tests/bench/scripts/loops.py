"""The twins of the loops in loops.ts: loops.py JOB. Each imports only its own library."""
import sys


def lines_of(path, count=None):
    with open(path) as file:
        return file.read().splitlines()[:count]


def genes():
    rows = (line.split("\t") for line in lines_of("genes.bed", 2000))
    return [(row[0], int(row[1]), int(row[2])) for row in rows]


def fastq():
    import dnaio
    return sum(len(read.sequence) for read in dnaio.open("reads.fastq"))


def fasta():
    import pysam
    return sum(len(entry.sequence) for entry in pysam.FastxFile("proteins.fa"))


def bam():
    import pysam
    reads = pysam.AlignmentFile("aligned.bam")
    return sum(read.reference_start + 1 + len(read.query_sequence) for read in reads)


def file_keys(path="proteins.fa", count=50_000):
    import pyfastx
    proteins = pyfastx.Fasta(path)
    return sum(len(proteins[key].seq) for key in lines_of("ids.txt", count))


database_keys = file_keys


def gzip_keys():
    return file_keys("proteins.fa.gz", 1000)


def regions():
    import pysam
    genome = pysam.FastaFile("genome.fa")
    return sum(len(genome.fetch(region=region)) for region in lines_of("regions.txt"))


def bam_regions():
    import pysam
    reads = pysam.AlignmentFile("aligned.bam")
    return sum(read.reference_start + 1 for gene in genes() for read in reads.fetch(*gene))


def counts():
    import pysam
    reads = pysam.AlignmentFile("aligned.bam")
    return sum(reads.count(*gene) for gene in genes())


print(globals()[sys.argv[1]]())
