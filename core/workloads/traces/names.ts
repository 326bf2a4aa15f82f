// Choosing and ordering the names of files and volumes.

/** A test for a name, in any letter case. A `*` in the pattern stands for any text. */
export function wildcard(pattern: string): (name: string) => boolean {
  const [first, ...pieces] = pattern.toLowerCase().split('*');
  const last = pieces.pop();
  return (written) => {
    const name = written.toLowerCase();
    if (last === undefined) return name === first;
    let at = name.startsWith(first) ? first.length : Infinity;
    for (const piece of pieces)
      at = name.includes(piece, at) ? name.indexOf(piece, at) + piece.length : Infinity;
    return name.endsWith(last) && at <= name.length - last.length;
  };
}

/** Puts `part2` before `part10`, whatever the locale. */
export function inNaturalOrder(a: string, b: string): number {
  const [first, second] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(20, '0')));
  return first < second ? -1 : +(first > second);
}

const PAPERWORK = [
  /(^|\/)(\.[^./]|__MACOSX\/)/,
  /(^|\/)(readme|licen[cs]e|copying|disclaimer|(md5|sha\d+)(sums?)?)(\.txt)?$/i,
  /\.(md|pdf|html?|md5|sha\d*|tierbook)$/i,
];

/** Whether a file is one of those that people and their tools put beside traces. */
export const isPaperwork = (name: string): boolean => PAPERWORK.some((pattern) => pattern.test(name));
