// Fields made of other fields: maps, lists, and choices from a registry.
import * as z from 'zod/mini';
import {
  choice,
  Field,
  field,
  infoOf,
  isMap,
  mapped,
  parseWith,
  plainTitle,
  Rejection,
  withInfo,
} from './fields';
import { listOf, unknown } from './suggest';

export type Shape = Record<string, Field>;

/** The parsed form of a map with these keys. */
export type Options<S extends Shape> = { [K in keyof S]: z.output<S[K]['schema']> };

/** A key that must be given. */
export function required<T>(inner: Field<T>, description: string): Field<T> {
  const schema = mapped(inner, (value) => value);
  return withInfo(schema, { ...infoOf(inner), description, default: undefined, isRequired: true });
}

/** A key that may be left out. */
export function optional<T>(inner: Field<T>, description: string): Field<T | undefined> {
  return new Field(() => z.optional(inner.schema), { ...infoOf(inner), description, default: undefined });
}

/** A key with a default, which is given as a user would write it. */
export function defaulted<T>(inner: Field<T>, fallback: string, description: string): Field<T> {
  return new Field(() => z.prefault(inner.schema, fallback), {
    ...infoOf(inner),
    description,
    default: fallback,
  });
}

/** A map with these keys and no others. */
export function options<S extends Shape>(shape: S): Field<Options<S>> {
  const keys = Object.keys(shape);
  const form = keys.length > 0 ? `a map with ${listOf(keys, 'and')}` : 'empty';
  const known = new Field(() =>
    z.object(Object.fromEntries(keys.map((key) => [key, shape[key].schema]))),
  ) as Field<Options<S>>;
  const schema = field(form, (input) => {
    if (!isMap(input)) throw new Rejection(`must be ${form}`);
    const strays = Object.keys(input).filter((key) => !keys.includes(key));
    // A misspelt key is also a missing one; reporting it once is enough.
    if (strays.length > 0) {
      throw new AggregateError(strays.map((key) => new Rejection(unknown('key', key, keys), [key], true)));
    }
    return parseWith(known, { ...Object.fromEntries(keys.map((key) => [key, undefined])), ...input });
  });
  return withInfo(schema, { form, shape });
}

/** A list of at least one item; a lone item needs no brackets. */
export function oneOrMore<T>(item: Field<T>): Field<T[]> {
  const form = `${infoOf(item).form}, or a list of them`;
  const list = field(form, (input) => {
    if (!Array.isArray(input)) return [parseWith(item, input)];
    if (input.length === 0) throw new Rejection('must not be an empty list');
    return input.map((each, index) => parseWith(item, each, index));
  });
  return withInfo(list, { ...infoOf(item), form });
}

/** A value with a short form, and a long one that is a map. */
export function shortOrLong<T>(short: Field<T>, long: Field<T>): Field<T> {
  const form = `${infoOf(short).form}, or ${infoOf(long).form}`;
  const schema = field(form, (input) => parseWith(isMap(input) ? long : short, input));
  return withInfo(schema, { ...infoOf(short), ...infoOf(long), form });
}

/** A map of which one key can be given alone: `{zipf: 0.9}` for `{zipf: {theta: 0.9}}`. */
export function keyOrOptions<S extends Shape>(key: keyof S & string, shape: S): Field<Options<S>> {
  const long = options(shape);
  return withInfo(
    field(infoOf(long).form, (input) => parseWith(long, isMap(input) ? input : { [key]: input })),
    infoOf(long),
  );
}

export interface ReadWrite {
  read: number;
  write: number;
}

/** One value for both directions, or `{read, write}`. */
export function readWrite(inner: Field<number>): Field<ReadWrite> {
  const both = mapped(inner, (value) => ({ read: value, write: value }));
  const schema = shortOrLong(both, options({ read: inner, write: inner }));
  return withInfo(schema, { ...infoOf(schema), form: `${infoOf(inner).form}, or \`{read, write}\`` });
}

/** What every device model, policy, layer, pattern and trace format says of itself. */
export interface Declaration<O = unknown> {
  name: string;
  /** The name as charts and tables write it, such as `S3-FIFO`, where a capital is not enough. */
  title?: string;
  description: string;
  options: Field<O>;
}

export class Registry<D extends { name: string; title?: string }> {
  /** Both lists are changed in place, so a field that was made from one sees what is added. */
  readonly names: string[];
  private readonly builtIn: Set<D>;

  constructor(
    /** What the members are called in messages. */
    readonly what: string,
    readonly all: D[],
  ) {
    this.names = all.map(({ name }) => name);
    this.builtIn = new Set(all);
  }

  /** Adds a plugin's member, in place of any of that name, until the function that it returns is called. */
  add(member: D): () => void {
    const hidden = this.find(member.name);
    const index = hidden ? this.all.indexOf(hidden) : this.all.length;
    this.all[index] = member;
    this.names[index] = member.name;
    return () => {
      const at = this.all.indexOf(member);
      this.all.splice(at, 1, ...(hidden ? [hidden] : []));
      this.names.splice(at, 1, ...(hidden ? [hidden.name] : []));
    };
  }

  find(name: string): D | undefined {
    return this.all.find((member) => member.name.toLowerCase() === name.toLowerCase());
  }

  isBuiltIn(name: string): boolean {
    return this.builtIn.has(this.get(name));
  }

  /** A member as charts and tables write it. A plugin's name stays as typed, unless it has a `title`. */
  titleOf(name: string): string {
    return this.get(name).title ?? (this.isBuiltIn(name) ? plainTitle(name) : name);
  }

  /** For names that have been validated. */
  get(name: string): D {
    const member = this.find(name);
    if (member === undefined) throw new Error(unknown(this.what, name, this.names));
    return member;
  }
}

/** The name of one of a registry's members. */
export function memberOf<D extends { name: string }>(registry: Registry<D>): Field<string> {
  const inner = choice(registry.what, registry.names);
  return withInfo(inner, { ...infoOf(inner), titleOf: (name) => registry.titleOf(name) });
}

/** A registry's member, by name, with its parsed options. */
export interface Variant {
  kind: string;
  options: unknown;
}

/** A bare name such as `uniform`, or a one-key map such as `{zipf: 0.9}`. */
export function variant<D extends Declaration>(registry: Registry<D>): Field<Variant> {
  const form = listOf(registry.names);
  const schema = field(form, (input): Variant => {
    const entries = isMap(input) ? Object.entries(input) : [[input, null] as const];
    const [name, given] = entries.length === 1 ? entries[0] : [];
    if (typeof name !== 'string')
      throw new Rejection(`must be one of ${form}, alone or as \`{name: options}\``);
    const member = registry.find(name);
    if (!member) throw new Rejection(unknown(registry.what, name, registry.names), [name], isMap(input));
    return { kind: member.name, options: parseWith(member.options, given ?? {}, name) };
  });
  return withInfo(schema, { ...infoOf(memberOf(registry)), members: registry.all });
}
