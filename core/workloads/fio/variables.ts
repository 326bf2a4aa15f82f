// fio's variables and arithmetic. Values come from the notebook, never from the environment, so that results repeat.

export type Variables = Record<string, string>;

const KEYWORDS = /\$(pagesize|mb_memory|ncpus)/g;
const VARIABLE = /\$\{([^}]*)\}/g;
const SUFFIXES = 'kmgtp';

/** Leaves in place whatever has no value. */
export function expand(text: string, variables: Variables): string {
  const known = new Map(Object.entries({ pagesize: '4096', ...variables }));
  const fill = (written: string, name: string): string => known.get(name) ?? written;
  return text.replace(VARIABLE, fill).replace(KEYWORDS, fill);
}

/** The names of the variables that are left in it. */
export function unsetIn(text: string): string[] {
  return [...text.matchAll(VARIABLE), ...text.matchAll(KEYWORDS)].map(([, name]) => name);
}

/** Tightest last. */
const OPERATORS: Record<string, (left: number, right: number) => number>[] = [
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => a / b, '%': (a, b) => a % b },
  { '^': (a, b) => a ** b },
];

/** The value of a sum such as `(4k * 8 + 512)`, or NaN. */
export function calculate(text: string): number {
  const tokens = text.match(/[\d.]+(?:[kmgtp]b?)?|\S/g) ?? [];
  const operand = (): number => {
    const token = tokens.shift() ?? '';
    if (token === '-') return -operand();
    if (token !== '(')
      return parseFloat(token) * 1024 ** (SUFFIXES.indexOf(/[a-z]/.exec(token)?.[0] ?? '?') + 1);
    const inner = terms(0);
    return tokens.shift() === ')' ? inner : NaN;
  };
  const terms = (level: number): number => {
    if (level === OPERATORS.length) return operand();
    let value = terms(level + 1);
    while (Object.hasOwn(OPERATORS[level], tokens[0] ?? ''))
      value = OPERATORS[level][tokens.shift() ?? ''](value, terms(level + 1));
    return value;
  };
  const value = text.length > 1000 ? NaN : terms(0);
  return tokens.length === 0 ? Math.trunc(value) : NaN;
}
