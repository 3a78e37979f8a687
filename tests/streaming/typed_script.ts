// Never run: types_test.ts has the compiler check it.
import {
  defineFormat,
  type FastaRecord,
  type FormatInterpreter,
  type ParsedBy,
  readRecords,
  type RecordStream,
  type SamRecord,
} from "../../mod.ts";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true
  : false;
const gives = <Expected>() => <T>(_: RecordStream<T>, _same: Same<T, Expected>) => {};

const createScanner = () => ({ scan() {} });
const bare: FormatInterpreter<number> = { name: "a", createScanner, parse: Number };
const defined = defineFormat({ name: "b", createScanner, parse: (text) => text.split(" ") });

gives<FastaRecord>()(readRecords("a", { format: "fasta" }), true);
gives<SamRecord>()(readRecords("a", { format: "sam", blockRead: 1 }), true);
gives<string>()(readRecords("a", { format: "table", keyColumn: 2 }), true);
gives<number>()(readRecords("a", { format: bare }), true);
gives<string[]>()(readRecords("a", { format: defined }), true);
gives<string>()(readRecords("a", { format: defineFormat({ name: "c", createScanner }) }), true);
gives<unknown>()(readRecords("a"), true);
gives<ParsedBy<"FASTA">>()(readRecords("a", { format: "fasta" }), true);
// A type that is named still counts, as in the first release.
gives<{ header: string }>()(readRecords<{ header: string }>("a", { format: "fasta" }), true);
// deno-lint-ignore no-explicit-any
for await (const record of readRecords<any>("a", { format: "fasta" })) record.anything;
