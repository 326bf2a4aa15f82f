import { distance } from 'fastest-levenshtein';
import { bare, oursFor } from './synonyms';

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

/** Two neighbours that have changed places, as in `lur`, are one slip. */
function slipsBetween(word: string, candidate: string): number {
  let at = 0;
  while (at < word.length && word[at] === candidate[at]) at++;
  const swapped = word.slice(0, at) + word.charAt(at + 1) + word.charAt(at) + word.slice(at + 2);
  return Math.min(distance(word, candidate), 1 + distance(swapped, candidate));
}

/** The same word written another way, or another tool's word for it. A path goes by its last part too. */
function meantBy(word: string, candidates: readonly string[]): string | undefined {
  const wanted = [word, ...oursFor(word)].map(bare);
  const [found] = wanted.flatMap((each) => [
    ...candidates.filter((candidate) => bare(candidate) === each),
    ...candidates.filter((candidate) => bare(candidate).endsWith(`.${each}`)),
  ]);
  return found;
}

/** What a word that is none of the candidates may have been meant as. */
export function closest(word: string, candidates: readonly string[]): string | undefined {
  const lower = word.toLowerCase();
  const dot = word.lastIndexOf('.') + 1;
  const siblings = candidates.filter((candidate) => dot > 0 && candidate.startsWith(word.slice(0, dot)));
  const meant = meantBy(word, candidates) ?? meantBy(word.slice(dot), siblings);
  if (meant !== undefined) return meant;
  // Two slips turn a short word into almost any other, as `size` into `time`.
  const ranked = candidates
    .filter(
      (each) =>
        word.length > 4 || each[0]?.toLowerCase() === lower[0] || slipsBetween(lower, each.toLowerCase()) < 2,
    )
    .map((candidate) => ({ candidate, edits: slipsBetween(lower, candidate.toLowerCase()) }))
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
