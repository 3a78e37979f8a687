import assert from "node:assert/strict";
import { list, scratch } from "../support/files.ts";
import { FLATDEX, run } from "../support/run.ts";

/** Root without its privileges stands in for a member of the group who owns none of the files. */
const COLLEAGUE = "setpriv --groups 3000 --bounding-set=-all --inh-caps=-all";
const ignore = !await run("sh", ["-c", `${COLLEAGUE} true`]).then(({ code }) => code === 0);

Deno.test("a colleague renews indexes, and clears what killed jobs left", { ignore }, async () => {
  using folder = scratch();
  folder.write("lab/p.fa", ">a\nAC\n");
  const script = `set -e; umask 022; cd lab; chgrp 3000 .; chmod 775 .
    "$@" faidx p.fa; "$@" index --quiet p.fa
    truncate -s 60G big.fa; printf '>a\\n' | dd of=big.fa conv=notrunc status=none
    "$@" index --quiet big.fa &
    until [ "$(stat -c %a .big.fa.idx.building/scratch 2>/dev/null)" ]; do kill -0 $!; done
    sleep 0.1; kill -9 $!; wait $! || true
    echo part > .out.fa.0.part; chown -R 2001 .
    printf '>a\\nGGG\\n' | tee big.fa > p.fa
    for line in "faidx p.fa" "faidx p.fa a" "get p.fa a" "get big.fa a -o out.fa"; do
      ${COLLEAGUE} "$@" $line --quiet
    done
    cat out.fa`;
  const args = ["-c", script, "-", Deno.execPath(), ...FLATDEX];
  const { stdout, stderr } = await run("bash", args, { cwd: folder.root });
  assert.equal(stdout, ">a\nGGG\n".repeat(3), stderr);
  assert.deepEqual(list(folder.path("lab")).filter((name) => name.startsWith(".")), []);
});
