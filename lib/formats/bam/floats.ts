/**
 * A 32-bit float as samtools prints it: C's `%g`, which rounds an exact tie to even, except that in
 * an array most ties are rounded up.
 */
export function roundedFloat(value: number, inArray: boolean): string {
  if (!Number.isFinite(value) || value === 0) return specialFloat(value);
  const size = Math.abs(value), [exact, power] = size.toExponential(30).split("e");
  const tiesToEven = !inArray || size < 0.0001 || size > 999999;
  const rounded = tiesToEven && /^.{6}[02468]50+$/.test(exact)
    ? Number(`${exact.slice(0, 7)}e${power}`)
    : Number(size.toExponential(5));
  const text = rounded >= 1e-4 && rounded < 1e6
    ? String(rounded)
    : rounded.toExponential().replace(/[-+](?=\d$)/, "$&0");
  return value < 0 ? `-${text}` : text;
}

/** The shortest text that gives the same 32-bit float again. */
export function exactFloat(value: number): string {
  if (!Number.isFinite(value) || value === 0) return specialFloat(value);
  for (let digits = 6;; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
}

function specialFloat(value: number): string {
  if (Number.isNaN(value)) return "nan";
  return (value < 0 || Object.is(value, -0) ? "-" : "") + (value === 0 ? "0" : "inf");
}
