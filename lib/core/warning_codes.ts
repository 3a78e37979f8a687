/**
 * The `code` of each warning that flatdex gives. A plug-in's scanner may add codes of its own.
 *
 * | Code | Meaning |
 * | --- | --- |
 * | `checksum-differs` | A UniProt entry's CRC64 is not that of its residues |
 * | `default-removes-most` | A default criterion has removed nearly all bases or reads |
 * | `duplicate-name` | A `.fai` leaves out a record whose name an earlier one has |
 * | `empty-field` | No entry has a key for a field that was to be indexed |
 * | `empty-key` | A row's key field is empty |
 * | `empty-record` | A FASTA record has no residues to index |
 * | `encoding` | Qualities look as if they had another encoding than the one set |
 * | `index-busy` | The call waits for another process that is building the index |
 * | `keys-cut` | An EMBOSS index holds only the beginning of long keys |
 * | `keys-folded` | An EMBOSS index cannot tell a key from a similar one |
 * | `length-differs` | A record has more or fewer residues than it declares |
 * | `locus-line` | A LOCUS line's first word is not the entry's name |
 * | `mate-names` | Two mates have different names |
 * | `misfiled` | Another program's index points to a wrong entry, which is left out |
 * | `modification-tags` | A trimmed read has `MM` or `ML` tags, which no longer fit it |
 * | `no-end-block` | A BGZF file lacks its last block, and may be truncated |
 * | `no-end-marker` | An entry ends without its `//` line |
 * | `no-features` | No record has a feature of the key to extract |
 * | `no-positions` | A SAM file is indexed by name only, so its index cannot serve regions |
 * | `no-ranks` | A whole BAM file was read to number its reads |
 * | `no-residues` | A record without residues is written empty, or an alignment without bases left out |
 * | `old-index` | An index is older than its BAM file |
 * | `open-quote` | A table's quoted field does not end on its line |
 * | `options-changed` | An index was built again with other options |
 * | `output-name` | An output gets the format that was asked for, though its name says another |
 * | `peer-alphabet` | A store mixes alphabets, which BioJava cannot read |
 * | `peer-case` | EMBOSS cannot find an id because of its case |
 * | `peer-compressed` | Other OBDA readers cannot open a compressed data file |
 * | `peer-path` | Other OBDA readers cannot open a data file's path |
 * | `peer-prefix` | BioJava may confuse an id with a longer one |
 * | `progress` | How far a build has come, if `verbose` is set |
 * | `skipped-feature` | A feature cannot be cut out or translated, and is left out |
 * | `skipped-text` | Text that belongs to no entry or feature is passed over |
 * | `small-memory` | A sort uses more memory than the little that it was given |
 * | `sorted-copy` | A sorted copy is used in the place of an unsorted file |
 * | `stalled-pipe` | One mate's pipe is far ahead while the other is silent |
 * | `store-repeated` | A store adds nothing to a merge |
 * | `title-row` | A table's first row looks like titles, and is read as an entry |
 * | `translation-differs` | A feature's bases do not translate to its `/translation` |
 * | `unclosed-quote` | A qualifier's value lacks its closing quote |
 * | `undeclared-reference` | An alignment names a reference that the header lacks |
 * | `unknown-field` | A JSON record has a field that flatdex does not know |
 * | `unknown-parent` | A feature names a parent that the file does not have |
 * | `unknown-reference` | Regions to filter by lie on a reference that the file lacks |
 */
export type WarningCode =
  | "checksum-differs"
  | "default-removes-most"
  | "duplicate-name"
  | "empty-field"
  | "empty-key"
  | "empty-record"
  | "encoding"
  | "index-busy"
  | "keys-cut"
  | "keys-folded"
  | "length-differs"
  | "locus-line"
  | "mate-names"
  | "misfiled"
  | "modification-tags"
  | "no-end-block"
  | "no-end-marker"
  | "no-features"
  | "no-positions"
  | "no-ranks"
  | "no-residues"
  | "old-index"
  | "open-quote"
  | "options-changed"
  | "output-name"
  | "peer-alphabet"
  | "peer-case"
  | "peer-compressed"
  | "peer-path"
  | "peer-prefix"
  | "progress"
  | "skipped-feature"
  | "skipped-text"
  | "small-memory"
  | "sorted-copy"
  | "stalled-pipe"
  | "store-repeated"
  | "title-row"
  | "translation-differs"
  | "unclosed-quote"
  | "undeclared-reference"
  | "unknown-field"
  | "unknown-parent"
  | "unknown-reference";
