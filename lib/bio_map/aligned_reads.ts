import { ArgumentError } from "../core/errors.ts";
import { checkValue } from "../core/options.ts";
import { BioRead } from "../bio_read/bio_read.ts";
import type { Subset } from "../bio_read/subset.ts";
import { refuseOptions } from "../bio_read/surplus.ts";
import { type Alignment, stopOf } from "./alignment.ts";
import { type FlagConditions, flagTest } from "./flags.ts";

/** The per-read properties of a {@link BioMap}. A subset that is left out means all reads. */
export abstract class AlignedReads extends BioRead<Alignment> {
  /** FLAG. */
  async getFlag(subset?: Subset): Promise<number[]> {
    refuseOptions("getFlag", arguments, 1);
    return await this.getField("flag", subset);
  }

  /** MAPQ. */
  async getMappingQuality(subset?: Subset): Promise<number[]> {
    refuseOptions("getMappingQuality", arguments, 1);
    return await this.getField("mappingQuality", subset);
  }

  /** Each mate's start, counted from 1. Trust it only where the flag `pairedInMap` is set. */
  async getMatePosition(subset?: Subset): Promise<number[]> {
    refuseOptions("getMatePosition", arguments, 1);
    return await this.getField("matePosition", subset);
  }

  /** The name of each read's reference. */
  async getReference(subset?: Subset): Promise<string[]> {
    refuseOptions("getReference", arguments, 1);
    return await this.getField("reference", subset);
  }

  /** CIGAR strings. */
  async getSignature(subset?: Subset): Promise<string[]> {
    refuseOptions("getSignature", arguments, 1);
    return await this.getField("signature", subset);
  }

  /** Each read's first position on its reference, counted from 1. */
  async getStart(subset?: Subset): Promise<number[]> {
    refuseOptions("getStart", arguments, 1);
    return await this.getField("start", subset);
  }

  /** Each read's last position on its reference; its start, if it has no CIGAR. */
  async getStop(subset?: Subset): Promise<number[]> {
    refuseOptions("getStop", arguments, 1);
    const stops = await this.mapRows(subset, stopOf);
    return this.has("start") ? stops : [];
  }

  /** A new object with one flag for each selected read. */
  async setFlag(values: number | Iterable<number>, subset?: Subset): Promise<this> {
    refuseOptions("setFlag", arguments, 2);
    return await this.setField("flag", values, subset);
  }

  /** A new object with one mapping quality for each selected read. */
  async setMappingQuality(values: number | Iterable<number>, subset?: Subset): Promise<this> {
    refuseOptions("setMappingQuality", arguments, 2);
    return await this.setField("mappingQuality", values, subset);
  }

  /** A new object with one mate position for each selected read. */
  async setMatePosition(values: number | Iterable<number>, subset?: Subset): Promise<this> {
    refuseOptions("setMatePosition", arguments, 2);
    return await this.setField("matePosition", values, subset);
  }

  /** A new object with one CIGAR string for each selected read. */
  async setSignature(values: string | Iterable<string>, subset?: Subset): Promise<this> {
    refuseOptions("setSignature", arguments, 2);
    return await this.setField("signature", values, subset);
  }

  /** A new object with one start for each selected read. */
  async setStart(values: number | Iterable<number>, subset?: Subset): Promise<this> {
    refuseOptions("setStart", arguments, 2);
    return await this.setField("start", values, subset);
  }

  /** For each read, whether its flag meets all the conditions. */
  filterByFlag(conditions: FlagConditions): Promise<boolean[]>;
  /** The same for each read of a subset. */
  filterByFlag(subset: Subset | undefined, conditions: FlagConditions): Promise<boolean[]>;
  async filterByFlag(
    first: Subset | FlagConditions | undefined,
    second?: FlagConditions,
  ): Promise<boolean[]> {
    refuseOptions("filterByFlag", arguments, 2);
    const test = flagTest(second ?? first as FlagConditions);
    if (this.nSeqs > 0 && !this.has("flag")) throw new ArgumentError("These reads have no flags");
    return await this.mapRows(second && first as Subset, ({ flag }) => test(flag!));
  }

  /** One read's header, flag, start, mapping quality, signature, sequence and quality, joined by tabs. */
  override async getInfo(index: number): Promise<string> {
    refuseOptions("getInfo", arguments, 1);
    checkValue("index", index, ["a whole number", Number.isInteger]);
    const [{ header, flag, start, mappingQuality, signature, sequence, quality }] = await this.rows(
      index,
    );
    return [header, flag, start, mappingQuality, signature, sequence, quality].join("\t");
  }
}
