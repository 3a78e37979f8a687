// AssemblyScript. Each function returns the end of what it wrote, and may write 16 bytes past that.

export function copy(from: usize, length: usize, out: usize): usize {
  for (let i: usize = 0; i < length; i += 16) v128.store(out + i, v128.load(from + i));
  return out + length;
}

export function put(byte: i32, out: usize): usize {
  store<u8>(out, byte);
  return out + 1;
}

/** Writes residues in lines of `width`, which is not 0. */
export function wrapResidues(from: usize, length: usize, width: usize, out: usize): usize {
  for (const end = from + length; from < end; from += width) {
    out = put(10, copy(from, min(width, end - from), out));
  }
  return out;
}
