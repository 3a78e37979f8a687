# An example for the files in testdata/. From the repository's root:
#   snakemake -s workflow/Snakefile --configfile workflow/config.yaml --cores 2
flatdex: deno run --allow-read --allow-write cli.ts
results: results

files:
  - testdata/*.fa

reads: testdata/{sample}.fastq
trim_options: --method MeanQuality --threshold 20 --window-size 4
