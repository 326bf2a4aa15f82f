// What may stand at one place in a definition. Completion, hover and navigation all ask this.
import type { Kind } from '../notebook/definitions';
import type { MapNode } from '../notebook/nodes';
import { type Field, type FieldInfo, infoOf, QUANTITY_KINDS } from '../schema/fields';
import type { Shape } from '../schema/structures';

export interface Value {
  text: string;
  /** In Markdown. */
  meaning?: string;
}

export interface Key {
  name: string;
  slot: Slot;
  info?: FieldInfo;
  /** More Markdown, such as a preset's value and where it comes from. */
  note?: string;
  /** What to insert, if more than `name: `. */
  snippet?: string;
}

export interface Slot {
  /** The keys of a map here, which may depend on those that it has. */
  keys?(map?: MapNode): Key[];
  /** For a key that the user names, such as a tenant. */
  otherKey?: Slot;
  values?(): Value[];
  /** The kinds of definition that a name here is looked up in, in order. */
  names?: Kind[];
  /** The part of a value, or of a key, that is the name, if not all of it. */
  nameIn?(text: string): string;
  isFile?: boolean;
  /** A range stands for a list here. */
  takesRanges?: boolean;
  /** A list's item here takes its key with no braces. */
  isLayer?: boolean;
}

export const valuesFrom = (texts: readonly string[]): Value[] =>
  [...new Set(texts)].map((text) => ({ text }));

export const described = (all: readonly { name: string; description: string }[]): Value[] =>
  all.map(({ name, description }) => ({ text: name, meaning: description }));

/** The keys of a declaration. `special` has the slots of those that its fields cannot tell, such as a name's. */
export function keysOf(shape: Shape, device: Slot, special: Record<string, Slot> = {}): Key[] {
  return Object.entries(shape).map(([name, field]) => ({
    name,
    info: infoOf(field),
    slot: special[name] ?? slotOf(field, device),
  }));
}

/** `device` is the slot for a device's name. */
export function slotOf(field: Field, device: Slot): Slot {
  const { refersTo, shape = {}, members = [], words = [], kinds = [], default: usual } = infoOf(field);
  if (refersTo === 'device') return device;
  const examples =
    words.length > 0 ? words : [usual ?? [], kinds.map((kind) => QUANTITY_KINDS[kind].example)].flat();
  const withOptions = members.filter(
    ({ options }) => Object.keys(infoOf(options).shape ?? { any: 1 }).length > 0,
  );
  return {
    values: () => (members.length > 0 ? described(members) : valuesFrom(examples)),
    keys: () => [
      ...keysOf(shape, device),
      ...withOptions.map(({ name, description, options }) => ({
        name,
        info: { ...infoOf(options), description },
        slot: slotOf(options, device),
      })),
    ],
  };
}
