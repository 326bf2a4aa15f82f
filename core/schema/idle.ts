// How a key declares the settings in which it has no effect, so that a notebook that gives it is warned.
import { Field, infoOf } from './fields';
import type { Shape } from './structures';
import { quote } from './suggest';

/** A layer of the hierarchy, as a rule sees it. */
export interface LayerInSetting {
  kind: string;
  options: unknown;
  kernelPart?: string;
}

/** One run, from where a key stands. */
export interface KeySetting<O> {
  /** The parsed keys beside it. For an experiment's key, the run's spec and the `search`. */
  options: O;
  mode: string;
  /** Whether the requests that arrive here are objects. */
  asObjects: boolean;
  tenantCount: number;
  layers: LayerInSetting[];
  /** For a layer's key, those above that layer. */
  above: LayerInSetting[];
  /** A plugin can read keys that no built-in part does. */
  hasPlugins: boolean;
}

/** If the key has no effect, the words that end "it has no effect …". A rule that is not sure says nothing. */
export type IdleRule<O = never> = (setting: KeySetting<O>) => string | false;

/** The key `inner`, which has no effect where the rule, or any of the rules, says so. */
export function idleWhen<T>(rules: IdleRule | IdleRule[], inner: Field<T>): Field<T> {
  const info = infoOf(inner);
  return new Field(() => inner.schema, { ...info, idleRules: [rules, info.idleRules ?? []].flat() });
}

/** The same for a group of keys, bar those in `except`. */
export function allIdleWhen<S extends Shape>(
  rules: IdleRule | IdleRule[],
  shape: S,
  except: (keyof S)[] = [],
): S {
  return Object.fromEntries(
    Object.entries(shape).map(([key, inner]) => [key, except.includes(key) ? inner : idleWhen(rules, inner)]),
  ) as S;
}

/** Where a key beside it has one of these values. They are listed, so that a new policy raises no false alarm. */
export function under(key: string, ...values: unknown[]): IdleRule<Record<string, unknown>> {
  return ({ options }) =>
    values.includes(options[key]) && `under ${quote(`${key}: ${String(options[key])}`)}`;
}

/** Where all of these keys beside it are left out, or are zero. */
export function lacking(...keys: string[]): IdleRule<Record<string, unknown>> {
  return ({ options }) => keys.every((key) => !options[key]) && `without ${keys.map(quote).join(' or ')}`;
}

export const untimed: IdleRule = ({ mode }) => mode === 'hits' && 'in `mode: hits`';

export const onObjects: IdleRule = ({ asObjects }) => asObjects && 'where requests are objects';
