// Ranges in a sweep: examples to start from, and what one stands for.
import { valuesOfRange } from '../notebook/resolve/range';
import { Rejection } from '../schema/fields';
import { plural, type QuantityKind } from '../schema/units';
import type { Key, Value } from './slot';

const MAX_SHOWN = 12;

const EXAMPLES: Partial<Record<QuantityKind, string>> = {
  bytes: '64MiB..4GiB x2',
  share: '0%..100% +25%',
  number: '1..64 x2',
  time: '10us..1280us x2',
  rate: '10k/s..320k/s x2',
  bandwidth: '125MB/s..4GB/s x2',
};

/** Sizes that are not a layer's are those of requests, blocks and the like. */
const SMALL_SIZES = /(^workload\..*size|block|chunk|stripe|align)$/i;

/** In Markdown. Undefined if the text is no range, or a wrong one. */
export function describeRange(text: string): string | undefined {
  try {
    const values = valuesOfRange(text)?.map((value) => `\`${value}\``);
    if (values === undefined) return undefined;
    const shown =
      values.length > MAX_SHOWN ? [...values.slice(0, MAX_SHOWN - 1), '…', values.at(-1)] : values;
    return `A range of ${plural(values.length, 'value')}: ${shown.join(', ')}.\n\n\`x2\` multiplies at each step, and \`+1\` adds.`;
  } catch (error) {
    if (error instanceof Rejection) return undefined;
    throw error;
  }
}

/** The likeliest first. A size that can be a share of the footprint suits any workload that way. */
export function rangesFor({ name, info }: Key): Value[] {
  const { kinds = [] } = info ?? {};
  const isSize = kinds.includes('bytes') || name === 'workload.size';
  const texts =
    SMALL_SIZES.test(name) && isSize
      ? ['4KiB..256KiB x2']
      : isSize && kinds.includes('share')
        ? ['1%..64% x2', EXAMPLES.bytes]
        : kinds.map((kind) => EXAMPLES[kind]);
  return texts.flatMap((text) => (text === undefined ? [] : [{ text, meaning: describeRange(text) }]));
}
