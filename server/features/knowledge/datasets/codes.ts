// A vector's short form: two bits a dimension, a sixteenth of its size. It is only used to choose what to compare exactly.

/** The best four levels, and the step between the inner and outer ones, for normally distributed values. */
const LEVELS = [-1.51, -0.4528, 0.4528, 1.51] as const;
const STEP = 0.9816;

export function codeLength(dimensions: number): number {
  return Math.ceil(dimensions / 4);
}

export function toUnit(vector: Float32Array): Float32Array {
  const length = Math.sqrt(dot(vector, vector)) || 1;
  return vector.map((value) => value / length);
}

export function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index] as number) * (b[index] as number);
  return sum;
}

/** `unit` has length 1. */
export function encode(unit: Float32Array): Buffer {
  const code = Buffer.alloc(codeLength(unit.length));
  const step = STEP / Math.sqrt(unit.length);
  for (let index = 0; index < unit.length; index++) {
    const value = unit[index] as number;
    const level = value < -step ? 0 : value < 0 ? 1 : value < step ? 2 : 3;
    code[index >> 2] = (code[index >> 2] as number) | (level << ((index & 3) * 2));
  }
  return code;
}

/** Scores a code by one look-up a byte, in a table made once for the query. */
export function scorer(query: Float32Array): (codes: Uint8Array, offset: number) => number {
  const length = codeLength(query.length);
  const table = new Float32Array(length * 256);
  for (let cell = 0; cell < table.length; cell++) {
    let sum = 0;
    for (let part = 0; part < 4; part++)
      sum += (query[(cell >> 8) * 4 + part] ?? 0) * (LEVELS[(cell >> (part * 2)) & 3] as number);
    table[cell] = sum;
  }
  return (codes, offset) => {
    let sum = 0;
    for (let index = 0; index < length; index++)
      sum += table[(index << 8) | (codes[offset + index] as number)] as number;
    return sum;
  };
}
