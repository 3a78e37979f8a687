import type { SequenceComment, SequenceRecord } from "../record/types.ts";
import { verbatim, wrap } from "./wrap.ts";

export function withTopic({ topic, text }: SequenceComment): string {
  return topic ? `${topic}: ${text}` : text;
}

/** GenBank and EMBL keep a comment's lines, so only those from other formats are wrapped. */
export function formatComment(
  first: string,
  rest: string,
  comment: SequenceComment,
  { format }: SequenceRecord,
  width: number,
): string {
  const text = withTopic(comment);
  if (format === "genbank" || format === "embl") return verbatim(first, rest, text);
  return text.split("\n").map((line, i) => wrap(i === 0 ? first : rest, rest, line, width)).join(
    "",
  );
}
