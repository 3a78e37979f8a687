import { FormatError, quote } from "../../core/errors.ts";

/** An `@SQ` line. */
export interface SamReference {
  /** SN. */
  name: string;
  /** LN. */
  length: number;
  /** AS. */
  assembly?: string;
  /** M5. */
  md5?: string;
  /** UR. */
  uri?: string;
  /** SP. */
  species?: string;
}

/** An `@RG` line. */
export interface SamReadGroup {
  /** ID. */
  id: string;
  /** SM. */
  sample?: string;
  /** LB. */
  library?: string;
  /** DS. */
  description?: string;
  /** PU. */
  platformUnit?: string;
  /** PI. */
  medianInsertSize?: number;
  /** CN. */
  center?: string;
  /** DT. */
  date?: string;
  /** PL. */
  platform?: string;
}

/** A `@PG` line. */
export interface SamProgram {
  /** ID. */
  name: string;
  /** VN. */
  version?: string;
  /** CL. */
  commandLine?: string;
}

/** A SAM header. Each section is present only if the file has it. */
export interface SamHeader {
  /** All header lines, with LF line ends; it has whatever the sections leave out. */
  text: string;
  /** The `@HD` line: VN, SO and GO. */
  header?: { version?: string; sortOrder?: string; groupOrder?: string };
  /** The `@SQ` lines. */
  sequenceDictionary?: SamReference[];
  /** The `@RG` lines. */
  readGroup?: SamReadGroup[];
  /** The `@PG` lines. */
  program?: SamProgram[];
}

const FIELDS: Record<string, Record<string, string>> = {
  "@HD": { VN: "version", SO: "sortOrder", GO: "groupOrder" },
  "@SQ": { SN: "name", LN: "length", AS: "assembly", M5: "md5", UR: "uri", SP: "species" },
  "@RG": {
    ID: "id",
    SM: "sample",
    LB: "library",
    DS: "description",
    PU: "platformUnit",
    PI: "medianInsertSize",
    CN: "center",
    DT: "date",
    PL: "platform",
  },
  "@PG": { ID: "name", VN: "version", CL: "commandLine" },
};
const REQUIRED: Record<string, string[]> = { "@SQ": ["SN", "LN"], "@RG": ["ID"], "@PG": ["ID"] };

/** Adds one line, given without its line end. */
export function addHeaderLine(header: SamHeader, line: string): void {
  if (!/^@[A-Za-z]{2}(\t|$)/.test(line) && !line.startsWith("@CO")) {
    throw new FormatError(`${quote(line)} is not a header line: "@", two letters and a tab`);
  }
  header.text += `${line}\n`;
  const [kind, ...fields] = line.trimEnd().split("\t");
  if (!Object.hasOwn(FIELDS, kind)) return;
  const values: Record<string, string | number> = {};
  for (const field of fields) {
    const name = field[2] === ":" && FIELDS[kind][field.slice(0, 2)], text = field.slice(3);
    // An aligner's command line may hold real tabs, and so seem to repeat a field. The first counts.
    if (name && name in values) continue;
    if (name === "length" && !/^\d+$/.test(text)) {
      throw new FormatError(`LN must be a length, not ${quote(text)}`);
    }
    if (name === "medianInsertSize" && !Number.isFinite(Number.parseFloat(text))) continue;
    if (name) values[name] = /^(LN|PI)/.test(field) ? Number.parseFloat(text) : text;
  }
  const missing = REQUIRED[kind]?.find((tag) => !(FIELDS[kind][tag] in values));
  if (missing) throw new FormatError(`the ${kind} line has no ${missing} field`);
  if (kind === "@HD") header.header ??= values;
  else if (kind === "@SQ") {
    (header.sequenceDictionary ??= []).push(values as unknown as SamReference);
  } else if (kind === "@RG") (header.readGroup ??= []).push(values as unknown as SamReadGroup);
  else (header.program ??= []).push(values as unknown as SamProgram);
}
