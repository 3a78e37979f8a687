# The job of the rule "merge". It uses no shell, whose one argument has no room for thousands of paths.
import subprocess
import sys

command = [*snakemake.params.flatdex, "merge", *snakemake.input, "-o", snakemake.params.database]
sys.exit(subprocess.run(command).returncode)
