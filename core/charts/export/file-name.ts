const MAX_LENGTH = 60;

/** An experiment's name as a file's, without an extension: safe on any system, and never a path. */
export function fileStem(name: string): string {
  const safe = [...name.replace(/[<>:"/\\|?*\p{Cc}]+/gu, '_')]
    .slice(0, MAX_LENGTH)
    .join('')
    .replace(/^[.\s-]+|[.\s]+$/g, '_');
  return /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(safe) ? `_${safe}` : safe;
}

/** Gives out stems that differ even where letter case does not count. */
export function distinctStems(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let stem = fileStem(name);
    for (let copy = 2; taken.has(stem.toLowerCase()); copy++) stem = `${fileStem(name)}-${copy}`;
    taken.add(stem.toLowerCase());
    return stem;
  });
}
