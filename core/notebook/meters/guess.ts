// What a name that is no metric may have been meant as.
import { closest, listOf, quote } from '../../schema/suggest';
import type { KnownMetric } from './catalogue';

/** A sweep's path can stand where a metric does, and has an owner and a last part too. */
export type Named = Pick<KnownMetric, 'name' | 'owner' | 'meter'>;

const MAX_GUESSES = 4;

export function partsOfName(name: string): Named {
  // The dot of `p99.9` ends no owner.
  const dot = name.replace(/(?<=\d)\.(?=\d+\D*$)/, '_').lastIndexOf('.');
  return { name, owner: name.slice(0, Math.max(0, dot)), meter: name.slice(dot + 1) };
}

/** The ones whose last part is closest. A metric of the whole workload goes before its namesakes. */
function likeliest(meter: string, among: Named[]): Named[] {
  const guess = closest(meter, [...new Set(among.map((each) => each.meter))]);
  const alike = among.filter((each) => each.meter === guess);
  return alike.some(({ owner }) => owner === '') ? alike.filter(({ owner }) => owner === '') : alike;
}

function guessesFor({ owner, meter }: Named, known: Named[], own: Named[]): string[] {
  if (owner === '*')
    return likeliest(
      meter,
      known.filter((each) => each.owner !== ''),
    )
      .slice(0, 1)
      .map((each) => `*.${each.meter}`);
  if (meter === '*') return own.slice(0, 1).map((each) => `${each.owner}.*`);
  // A meter that another owner has by that very name is likelier than a slip of the pen.
  const isElsewhere = !own.some((each) => each.meter === meter) && known.some((each) => each.meter === meter);
  const near = isElsewhere ? [] : likeliest(meter, own);
  return (near.length > 0 ? near : likeliest(meter, known)).map(({ name }) => name);
}

/** With the likeliest names, or else the choices. */
export function unknownMetric(name: string, known: Named[]): string {
  const parts = partsOfName(name);
  const owners = [...new Set(known.map(({ owner }) => owner))].filter(Boolean);
  const owner = parts.owner === '' ? undefined : closest(parts.owner, owners);
  const own = known.filter((each) => each.owner === owner);
  const guesses = guessesFor(parts, known, own).slice(0, MAX_GUESSES);
  const problem = `unknown metric ${quote(name)}`;
  if (guesses.length > 0) return `${problem}; did you mean ${listOf(guesses)}?`;
  if (parts.owner !== '' && own.length === 0) return `${problem}; before the dot goes ${listOf(owners)}`;
  const choices = own.length > 0 ? own : known.filter((each) => each.owner === '');
  return `${problem}; use ${listOf(choices.map((each) => each.name))}`;
}
