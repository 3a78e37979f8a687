/** How an index lies on disk: OBDA, EMBOSS B+trees, EMBL CD-ROM, or BioJava's `TabIndexStore`. */
export type Layout = "obda" | "emboss" | "cdrom" | "tab";
/** The layouts that flatdex can write. */
export type WritableLayout = Exclude<Layout, "cdrom">;
export type OtherLayout = Exclude<Layout, "obda">;
