// What the name of an output promises. A file never gets other bytes than those.
import { ArgumentError } from "./errors.ts";

const GZIP_SUFFIX = /\.(b?gz|bgzf|gzip)$/i;

/** By suffix, the kinds of compression that flatdex does not write. */
const COMPRESSIONS: Record<string, string> = {
  "7z": "7-Zip",
  br: "Brotli",
  bz: "bzip2",
  bz2: "bzip2",
  bzip2: "bzip2",
  lz: "lzip",
  lz4: "LZ4",
  lzma: "LZMA",
  lzo: "LZO",
  rar: "RAR",
  svgz: "compressed SVG",
  xz: "xz",
  z: "the format of compress",
  zip: "zip",
  zst: "Zstandard",
  zstd: "Zstandard",
};

/** The same for formats that none of its commands writes, or can copy entries of. */
const FORMATS: Record<string, string> = {
  "2bit": "2bit",
  arrow: "Arrow",
  bb: "bigBed",
  bcf: "BCF",
  bigbed: "bigBed",
  bigwig: "bigWig",
  bmp: "BMP",
  bw: "bigWig",
  crai: "a CRAM index",
  cram: "CRAM",
  docx: "Word's format",
  eps: "EPS",
  fast5: "FAST5",
  feather: "Arrow",
  gif: "GIF",
  h5: "HDF5",
  h5ad: "HDF5",
  hdf5: "HDF5",
  jpeg: "JPEG",
  jpg: "JPEG",
  npy: "NumPy's format",
  npz: "NumPy's format",
  parquet: "Parquet",
  pdf: "PDF",
  png: "PNG",
  pod5: "POD5",
  ps: "PostScript",
  rds: "R's format",
  sra: "SRA",
  tar: "a tar archive",
  tbi: "a tabix index",
  tbz2: "a tar archive",
  tgz: "a tar archive",
  tif: "TIFF",
  tiff: "TIFF",
  txz: "a tar archive",
  webp: "WebP",
  xls: "Excel's format",
  xlsx: "Excel's format",
};

/** And for those that it writes, but never as text. */
const BINARY: Record<string, string> = {
  bai: "a BAM index",
  bam: "BAM",
  csi: "a BAM index",
  gzi: "a BGZF index",
  ubam: "BAM",
};

/** Whether an output of this name is written as BGZF. */
export function isCompressedName(path: string): boolean {
  return GZIP_SUFFIX.test(path);
}

export function withoutCompressedSuffix(path: string): string {
  return path.replace(GZIP_SUFFIX, "");
}

/** Whether it is named as an index that lies beside its data file. */
export function isSidecarName(path: string): boolean {
  return /\.(fai|gzi|gzx|bai|csi|ranks)$/.test(path);
}

export function checkCompressionName(path: string): void {
  const promised = promisedBy(path, COMPRESSIONS);
  if (promised) throw brokenPromise(path, promised, "which flatdex does not write. Use .gz");
}

export function checkFormatName(path: string): void {
  const promised = promisedBy(withoutCompressedSuffix(path), FORMATS);
  if (promised) throw brokenPromise(path, promised, "which flatdex does not write");
}

/** For an output that is text, compressed or not. */
export function checkTextName(path: string): void {
  checkFormatName(path);
  const promised = promisedBy(withoutCompressedSuffix(path), BINARY);
  if (promised) throw brokenPromise(path, promised, "but this output is text");
}

export function brokenPromise(path: string, promised: string, but: string): ArgumentError {
  return new ArgumentError(`Cannot write ${path}: its name promises ${promised}, ${but}`, { path });
}

function promisedBy(path: string, names: Record<string, string>): string | undefined {
  const suffix = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? "";
  return Object.hasOwn(names, suffix) ? names[suffix] : undefined;
}
