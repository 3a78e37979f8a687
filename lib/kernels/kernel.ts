/** Makes instances of a kernel, each with a memory of its own that is empty until it is grown. */
export function kernelMaker<Kernel>(
  base64: string,
): (imports?: WebAssembly.ModuleImports) => Kernel {
  let compiled: WebAssembly.Module | undefined;
  return (imports = {}) => {
    compiled ??= new WebAssembly.Module(
      Uint8Array.from(atob(base64), (char) => char.charCodeAt(0)),
    );
    return new WebAssembly.Instance(compiled, { kernel: imports }).exports as Kernel;
  };
}

/** Grows the memory to at least `size` bytes, which detaches every view of it. */
export function growMemory(memory: WebAssembly.Memory, size: number): void {
  const missing = size - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / 65536));
}
