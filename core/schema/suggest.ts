import { distance } from 'fastest-levenshtein';

const MAX_LISTED = 20;

/** A user's text as it appears in a message: quoted, on one line, and not too long. */
export function quote(text: string): string {
  const line = text.replace(/\p{Cc}+/gu, ' ');
  return `\`${line.length > 80 ? `${line.slice(0, 77)}...` : line}\``;
}

/** `a`, `b` or `c`. */
export function listOf(words: readonly string[], conjunction = 'or'): string {
  const quoted = words.slice(0, MAX_LISTED).map(quote);
  if (words.length > MAX_LISTED) return `${quoted.join(', ')}, …`;
  return quoted.length < 2
    ? quoted.join('')
    : `${quoted.slice(0, -1).join(', ')} ${conjunction} ${quoted.at(-1)}`;
}

function closest(word: string, candidates: readonly string[]): string | undefined {
  const lower = word.toLowerCase();
  const ranked = candidates
    .map((candidate) => ({ candidate, edits: distance(lower, candidate.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  if (ranked.length > 0 && ranked[0].edits <= Math.max(word.length > 3 ? 2 : 1, word.length / 3)) {
    return ranked[0].candidate;
  }
  const longer = candidates.filter((candidate) => candidate.toLowerCase().startsWith(lower));
  return longer.length === 1 ? longer[0] : undefined;
}

/** "unknown key `evicton`; did you mean `eviction`?", or the choices if none is close. */
export function unknown(what: string, word: string, candidates: readonly string[]): string {
  const guess = closest(word, candidates);
  const problem = `unknown ${what} ${quote(word)}`;
  if (guess !== undefined) return `${problem}; did you mean ${quote(guess)}?`;
  return `${problem}; ${candidates.length > 0 ? `use ${listOf(candidates)}` : 'there are none to choose from'}`;
}
