// Each function returns the end of what it wrote.

/** May read and write 32 bytes too many. For short pieces it beats `memory.copy`, which is a call. */
export function copy(from: usize, length: usize, to: usize): usize {
  let done: usize = 0;
  do {
    v128.store(to + done, v128.load(from + done));
    v128.store(to + done, v128.load(from + done, 16), 16);
    done += 32;
  } while (done < length);
  return to + length;
}

export function put(byte: i32, to: usize): usize {
  store<u8>(to, byte);
  return to + 1;
}
