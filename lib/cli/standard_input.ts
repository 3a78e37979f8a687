// On a command line, "-" stands for standard input.

/** The path to give the library. */
export function inputNamed(path: string): string {
  return path === "-" ? "/dev/stdin" : path;
}

/** What messages call it. */
export function shownAs(path: string): string {
  return path === "-" ? "standard input" : path;
}
