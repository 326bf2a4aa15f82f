// The control for each setting: which values it offers, and whether it is one of the main ones.
import { wordsOfPath } from '../charts/figures/wording';
import type { Mode } from '../layers/shared/declaration';
import { Problems } from '../notebook/diagnostics';
import { leaf, parseNode } from '../notebook/nodes';
import type { Plan } from '../notebook/plan';
import { infoOf, QUANTITY_KINDS } from '../schema/fields';
import { unknown } from '../schema/suggest';
import { parseQuantity } from '../schema/units';
import { loadKeys, traceKeys } from '../workloads/spec';
import type { Control } from './protocol';
import type { Setting } from './settings';

const MAX_MAIN = 9;
const RANKS = { load: 6, size: 5, policy: 4, usualPolicy: 3, written: 2, usualSize: 1 };
/** A slider halves and doubles a quantity this many times. */
const DOUBLINGS = 4;
const PERCENTAGES = [0, 1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99, 100];
const NOWHERE = { place: { line: 0, column: 0, endLine: 0, endColumn: 0 } };

/** Why the setting cannot take this text, if so. `devices` has the names that a device can have. */
export function objectionTo({ field, sites }: Setting, text: string, devices: string[]): string | undefined {
  if (infoOf(field).refersTo === 'device')
    return devices.includes(text) ? undefined : unknown('device', text, devices);
  try {
    parseNode(field, leaf(NOWHERE, text), sites[0].key);
    return undefined;
  } catch (error) {
    if (error instanceof Problems) return error.message;
    throw error;
  }
}

/** In the unit that it is written in. */
function stepsAround(text: string): string[] {
  const [, digits, unit] = /^([\d._]*(?:e[+-]?\d+)?)(.*)$/i.exec(text) ?? [];
  const number = Number(digits.replaceAll('_', ''));
  const steps = Array.from({ length: 2 * DOUBLINGS + 1 }, (_, i) => number * 2 ** (i - DOUBLINGS));
  const isCount = Number.isInteger(number) && unit === '';
  const tidy = (step: number): number => (isCount || step >= 100 ? Math.round(step) : +step.toPrecision(4));
  return steps.map((step) => `${tidy(step)}${unit}`).filter((step) => parseFloat(step) > 0);
}

function stepsOf({ field, value }: Setting): string[] {
  const given = parseQuantity(value);
  const kind = given?.value ? given.kind : (infoOf(field).kinds?.[0] ?? given?.kind);
  if (kind === undefined) return [];
  const steps =
    kind === 'share'
      ? PERCENTAGES.map((each) => `${each}%`)
      : stepsAround(given?.value ? value : QUANTITY_KINDS[kind].example);
  // Of two that are equal, the notebook's own text stays.
  const bySize = new Map(
    [...steps, ...(given ? [value] : [])].map((each) => [parseQuantity(each)?.value, each]),
  );
  return [...bySize].sort(([a = 0], [b = 0]) => a - b).map(([, each]) => each);
}

/** How far forward a setting stands, if it is the load, a device, a size, a policy, or given by the notebook; else 0. */
function rankOf({ field, value, sites }: Setting, mode: Mode): number {
  const { refersTo, kinds = [], words = [], members, idleRules } = infoOf(field);
  const isWritten = sites.some(({ node }) => node);
  const isTimed = mode !== 'hits';
  const isLoad = field === loadKeys.clients || (field === loadKeys.rate && isWritten);
  if (isLoad) return isTimed ? RANKS.load : 0;
  if (refersTo === 'device') return isTimed && value ? RANKS.size : 0;
  const { value: amount = 0, kind } = parseQuantity(value) ?? {};
  const isSize = amount > 0 && (kind === 'bytes' || kinds.includes('bytes'));
  const isPolicy = words.length > 2 && value !== '';
  if (isWritten) return isSize ? RANKS.size : isPolicy ? RANKS.policy : RANKS.written;
  // A default that may well have no effect is left for those who look for it.
  if (idleRules || field === traceKeys.size || sites[0].key === 'preset') return 0;
  return isPolicy && (isTimed || members) ? RANKS.usualPolicy : isSize ? RANKS.usualSize : 0;
}

export function controlsOf(settings: Setting[], { mode, layers }: Plan, devices: string[]): Control[] {
  const titleOf = (path: string, namesOwner = false): string =>
    wordsOfPath(path === 'on' ? 'device' : path, layers, namesOwner).title;
  const titles = settings.map(({ path }) => titleOf(path));
  const offered = settings.flatMap((setting) => {
    const { path, field, value } = setting;
    const { refersTo, words, description = '' } = field.info;
    const named = refersTo === 'device' ? devices : words;
    const allowed = (named ?? stepsOf(setting)).filter((each) => !objectionTo(setting, each, devices));
    if (allowed.length < 2) return [];
    const values = named === undefined || allowed.includes(value) ? allowed : [value, ...allowed];
    const control = {
      path,
      title: titleOf(path, titles.filter((each) => each === titleOf(path)).length > 1),
      description,
      value,
      isQuantity: named === undefined,
      values,
      labels: values.map((each) => (words?.includes(each) && field.info.titleOf?.(each)) || each),
    };
    return [{ control, rank: rankOf(setting, mode) }];
  });
  const main = offered
    .filter(({ rank }) => rank > 0)
    .sort((a, b) => b.rank - a.rank)
    .slice(0, MAX_MAIN);
  return offered.map((each) => ({ ...each.control, isMain: main.includes(each) }));
}
