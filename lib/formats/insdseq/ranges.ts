// The ranges of accessions that a master entry lists, as `INSDSeq_alt-seq` has them.
import { addRange, type takeRanges } from "../shared/record/master.ts";
import type { SequenceRecord } from "../shared/record/types.ts";
import { childOf, type Element, element, leaf } from "../shared/xml/element.ts";

export function readRanges(list: Element, record: SequenceRecord): void {
  for (const data of list.children) {
    const keyword = childOf(data, "INSDAltSeqData_name")?.text ?? "";
    for (const item of childOf(data, "INSDAltSeqData_items")?.children ?? []) {
      const ends = ["first", "last"].map((end) =>
        childOf(item, `INSDAltSeqItem_${end}-accn`)?.text
      );
      if (ends[0]) addRange(record, keyword, ends.filter(Boolean).join("-"));
    }
  }
}

export function writeRanges(ranges: ReturnType<typeof takeRanges>): Element | undefined {
  const lists = ranges.map(({ keyword, range }) => {
    const [first, last] = range.split("-");
    const item = element("INSDAltSeqItem", {}, [
      leaf("INSDAltSeqItem_first-accn", first),
      last && leaf("INSDAltSeqItem_last-accn", last),
    ]);
    return element("INSDAltSeqData", {}, [
      leaf("INSDAltSeqData_name", keyword),
      element("INSDAltSeqData_items", {}, item),
    ]);
  });
  return lists.length > 0 ? element("INSDSeq_alt-seq", {}, lists) : undefined;
}
