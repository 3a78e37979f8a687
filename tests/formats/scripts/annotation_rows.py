"""Prints the rows of a file as Biopython or pysam reads them, under flatdex's names: FORMAT FILE."""
import json
import sys

name, path = sys.argv[1:]


def items(values):
    return [value for value in ([values] if isinstance(values, str) else values) if value]


def gaf():
    from Bio.UniProt import GOA
    for row in GOA._gaf20iterator(open(path)):
        yield {
            "id": row["DB_Object_ID"],
            "symbol": row["DB_Object_Symbol"],
            "qualifiers": items(row["Qualifier"]),
            "goId": row["GO_ID"],
            "references": items(row["DB:Reference"]),
            "evidenceCode": row["Evidence"],
            "withFrom": items(row["With"]),
            "aspect": row["Aspect"],
            "synonyms": items(row["Synonym"]),
            "taxa": [int(taxon.split(":")[1]) for taxon in row["Taxon_ID"]],
            "assignedBy": row["Assigned_By"],
        }


def gpi():
    from Bio.UniProt import GOA
    for row in GOA.gpi_iterator(open(path)):
        yield {
            "id": row["DB_Object_ID"],
            "symbol": row["DB_Object_Symbol"],
            "synonyms": items(row["DB_Object_Synonym"]),
            "type": row["DB_Object_Type"],
            "taxon": int(row["Taxon"].split(":")[1]),
            "crossReferences": items(row["DB_Xref"]),
        }


def vcf():
    import pysam
    for row in pysam.VariantFile(path):
        yield {
            "chrom": row.chrom,
            "pos": row.pos,
            "ids": row.id.split(";") if row.id else [],
            "ref": row.ref,
            "alt": list(row.alts or []),
            "qual": row.qual,
            "filter": list(row.filter),
        }


def blast():
    from Bio import SearchIO
    for query in SearchIO.parse(path, "blast-tab", comments=True):
        for hsp in query.hsps:
            yield {
                "query": hsp.query_id,
                "subject": hsp.hit_id,
                "identity": hsp.ident_pct,
                "mismatches": hsp.mismatch_num,
                "queryEnd": hsp.query_end,
                "evalue": hsp.evalue,
                "bitScore": hsp.bitscore,
            }


print(json.dumps(list(globals()[name]())))
