/** A variable that a kernel exports. */
export type Variable = { value: number };

export function compileKernel(base64: string): WebAssembly.Module {
  // Node 20 lacks the first, which spares each thread the milliseconds of optimizing a loop.
  const binary = Uint8Array.fromBase64?.(base64) ??
    Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new WebAssembly.Module(binary);
}

/** Makes instances of a kernel, each with a memory of its own, of the size that it declares. */
export function kernelMaker<Kernel>(
  base64: string,
): (imports?: WebAssembly.ModuleImports) => Kernel {
  let compiled: WebAssembly.Module | undefined;
  return (imports = {}) => {
    compiled ??= compileKernel(base64);
    return new WebAssembly.Instance(compiled, { kernel: imports }).exports as Kernel;
  };
}

/** Grows the memory to at least `size` bytes, which detaches every view of it. */
export function growMemory(memory: WebAssembly.Memory, size: number): void {
  const missing = size - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / 65536));
}
