// Names as a person would write them. A user's own names are never recased.
import type { Outline, Setting } from '../../notebook/plan';
import { KEY_WORDS } from './key-words';

export interface Words {
  /** As the title of an axis or a column. */
  title: string;
  /** Within a sentence. */
  text: string;
}

type Layers = Outline['layers'];

/** `readLatency` as "read latency", and `maxIops` as "max IOPS". */
export function inWords(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, (_, last: string, first: string) => `${last} ${first.toLowerCase()}`)
    .replace(/\b(iops|cpu|nvm|slo|dimm(?=s?\b))(?=s?\b)/g, (initials) => initials.toUpperCase());
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** "Hit ratio" as "hit ratio". "P99 latency" and "IOPS" stay. */
export const uncapitalised = (title: string): string =>
  title.replace(/^[A-Z](?=[a-z]+\b)/, (first) => first.toLowerCase());

/** "a, b and c". */
export const inList = (words: string[]): string => new Intl.ListFormat('en-GB').format(words);

const common = (text: string): Words => ({ title: capitalised(text), text });
export const verbatim = (text: string): Words => ({ title: text, text });
const followedBy = ({ title, text }: Words, rest: string): Words => ({
  title: title + rest,
  text: text + rest,
});

/** A layer that has the name of its kind; undefined for a name of the user's. */
export function wordsOfLayer(name: string, layers: Layers = {}): Words | undefined {
  if (!Object.hasOwn(layers, name)) return undefined;
  const { title } = layers[name];
  return title === undefined ? common(name.replaceAll('-', ' ')) : verbatim(title);
}

/** The words of the longest ending of a path that has any. */
function knownWords(parts: string[]): string | undefined {
  const ending = parts.map((_, i) => parts.slice(i).join('.')).find((each) => Object.hasOwn(KEY_WORDS, each));
  return ending && KEY_WORDS[ending];
}

/** `latency.read` is "read latency". */
function keysInWords(keys: string[]): string {
  const hasDirection = keys.length > 1 && ['read', 'write'].includes(keys[keys.length - 1]);
  const ordered = hasDirection ? [...keys.slice(0, -2), ...keys.slice(-2).reverse()] : keys;
  return inWords(ordered.join(' '));
}

/** A sweep's path. With `namesOwner`, it says whose key it is even where the key's words need no owner. */
export function wordsOfPath(path: string, layers?: Layers, namesOwner = false): Words {
  const parts = path.split('.');
  const [owner, ...keys] = parts;
  if (keys.length === 0) return common(owner);
  if (owner === 'workload' && keys[0] === 'tenants' && keys.length > 1) {
    const rest = keys.length > 2 ? wordsOfPath([owner, ...keys.slice(2)].join('.')).text : 'workload';
    return verbatim(`${keys[1]}'s ${rest}`);
  }
  const known = knownWords(parts);
  if (owner === 'workload' && !namesOwner) return common(known ?? keysInWords(keys));
  if (known && !namesOwner) return common(known);
  const isBuiltIn = ['workload', 'device', 'instance'].includes(owner);
  const whose = isBuiltIn ? common(owner) : (wordsOfLayer(owner, layers) ?? verbatim(owner));
  return followedBy(whose, ` ${known ?? keysInWords(keys)}`);
}

/** `4KiB` as "4 KiB", and `10us` as "10 µs". The digits and the unit stay the user's. */
export function spacedOut({ label, kind }: Setting): string {
  if (kind !== 'bytes' && kind !== 'time' && kind !== 'bandwidth') return label;
  return label.replace(/^([\d._]+(?:e[+-]?\d+)?)\s*(?=\p{L})/iu, '$1 ').replace(/ us$/, ' µs');
}

/** "4 clients" and "50% reads", but "cache size 8 MiB". */
export function amountOf({ text }: Words, setting: Setting): string {
  const isPlural = /^[\w -]*[^s]s$/.test(text) && !/ (of|per|to|in|before|between|that) /.test(text);
  const isCount = isPlural && (setting.kind === 'number' || setting.kind === 'share');
  if (!isCount) return `${text} ${spacedOut(setting)}`.trimStart();
  const noun = uncapitalised(text);
  return `${setting.label} ${setting.label === '1' ? noun.replace(/(?<=ss|x)es$|s$/, '') : noun}`;
}
