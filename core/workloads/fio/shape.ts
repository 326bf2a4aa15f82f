// What a fio job asks for: its mix, sizes and addresses.
import { sum } from '../../engine/statistics';
import { MAX_REQUEST_BYTES } from '../sizes';
import type { JobSpec, PerDirection, Placement } from './job';
import type { JobOptions } from './job-options';

const KINDS = /^(rand)?(read|write|rw|readwrite|trim|trimwrite)$/;
const DEFAULT_BLOCK = 4096;
const MAX_RANGE_SIZES = 1024;

/** The places of a value such as `bs=4k,8k,1m`. */
const enum Direction {
  Read,
  Write,
  Trim,
}

export interface Mix {
  reads: number;
  isRandom: boolean;
  trims: JobSpec['trims'];
  /** Whose values its reads and its writes take. A job of one direction takes no notice of the others'. */
  directions: PerDirection<Direction>;
  /** What follows the colon of `rw`. */
  modifier?: string;
}

export interface BlockSizes {
  /** As a workload's `size`. */
  mix: Record<string, number>;
  smallest: number;
  mean: number;
}

function readShareOf(options: JobOptions): number {
  const key = options.lastOf('rwmixread', 'rwmixwrite');
  const percent = key === undefined ? 50 : (options.amount(key) ?? 50);
  if (key !== undefined && percent > 100) throw options.error(key, 'must be at most 100');
  return (key === 'rwmixwrite' ? 100 - percent : percent) / 100;
}

export function mixOf(options: JobOptions): Mix {
  const [written, modifier] = (options.text('rw') ?? 'read').split(':') as [string, string?];
  const [, random, kind] = KINDS.exec(written) ?? [];
  if (kind === undefined) throw options.error('rw', 'is not a kind of job that fio has');
  const isMixed = kind === 'rw' || kind === 'readwrite';
  const reads = kind === 'read' || options.flag('verify_only') ? 1 : isMixed ? readShareOf(options) : 0;
  const trims = kind === 'trim' ? 'only' : kind === 'trimwrite' ? 'before writes' : undefined;
  const only = kind === 'trim' ? Direction.Trim : reads === 1 ? Direction.Read : Direction.Write;
  const directions: Mix['directions'] =
    reads > 0 && reads < 1 ? [Direction.Read, Direction.Write] : [only, only];
  return { reads, isRandom: random !== undefined, trims, directions, modifier };
}

/** Reads a list such as `4k/20:8k/:16k/`, in which those with no percentage share what is left, or else the last has it. */
function splitOf(options: JobOptions, key: string, list: string): [value: string, share: number][] {
  const pairs = list.split(':').map((part) => part.split('/'));
  const left = 100 - sum(pairs.map(([, percent]) => Number(percent || 0)));
  if (!(left >= 0)) throw options.error(key, 'needs percentages that add up to 100 at most');
  const open = pairs.filter(([, percent]) => !percent);
  const takers = open.length > 0 ? open : pairs.slice(-1);
  return pairs.map((pair) => [
    pair[0],
    (Number(pair[1] || 0) + (takers.includes(pair) ? left / takers.length : 0)) / 100,
  ]);
}

function weightedSizes(options: JobOptions, direction: Direction): [size: number, share: number][] {
  const sizeOf = (key: string, written: string): number => {
    const size = options.amount(key, written) ?? 0;
    if (size < 1 || size > MAX_REQUEST_BYTES) throw options.error(key, 'needs sizes from 1 B to 1 GiB');
    return size;
  };
  const fixed = options.perDirection('bs', /[,:-](?![^(]*\))/)[direction];
  const [range, split] = ['bsrange', 'bssplit'].map((key) => options.perDirection(key)[direction]);
  if (split !== undefined)
    return splitOf(options, 'bssplit', split)
      .filter(([, share]) => share > 0)
      .map(([size, share]) => [sizeOf('bssplit', size), share]);
  if (range === undefined) return [[sizeOf('bs', fixed ?? String(DEFAULT_BLOCK)), 1]];
  const [low, high = low] = range
    .split(/[-:]/)
    .map((end) => sizeOf('bsrange', end))
    .sort((a, b) => a - b);
  const multiples = Math.floor(high / low);
  const count = Math.min(multiples, MAX_RANGE_SIZES);
  return Array.from({ length: count }, (_, i) => [
    low * (1 + Math.round((i * (multiples - 1)) / Math.max(1, count - 1))),
    1 / count,
  ]);
}

export function blockSizesOf(options: JobOptions, { directions }: Mix): BlockSizes[] {
  return (options.flag('bs_is_seq_rand') ? [Direction.Read, Direction.Write] : directions).map(
    (direction) => {
      const sizes = weightedSizes(options, direction);
      const mix: Record<string, number> = {};
      for (const [size, share] of sizes) mix[`${size}B`] = (mix[`${size}B`] ?? 0) + share;
      return {
        mix,
        smallest: Math.min(...sizes.map(([size]) => size)),
        mean: sum(sizes.map(([size, share]) => size * share)),
      };
    },
  );
}

/** `zipf:1.2`, `pareto:0.2` or `normal:10:0.3` as a workload's `pattern`; undefined for any other kind. */
export function skewOf(options: JobOptions, key: string, kind: string, written: string): unknown {
  if (!['zipf', 'pareto', 'normal', 'gauss'].includes(kind)) return undefined;
  if (!/^[\d.]/.test(written)) throw options.error(key, 'needs a number after a colon');
  const [value, centre] = written.split(':') as [string, string?];
  if (kind === 'normal' || kind === 'gauss')
    return { normal: { sigma: `${value}%`, centre: centre ?? '50%' } };
  if (centre !== undefined) options.notModelled(key, 'its centre is left out');
  return { [kind]: value };
}

/** As a workload's `pattern`. `fileBytes` is the size of one file. */
export function patternOf(options: JobOptions, mix: Mix, sizes: BlockSizes[], fileBytes: number): unknown {
  if (!mix.isRandom) return 'sequential';
  const key = 'random_distribution';
  const [kind, written = ''] = (options.text(key) ?? 'random').split(/:(.*)/);
  if (kind === 'random') {
    const isAligned = alignmentsOf(options, mix, sizes).every((bytes, i) => bytes === sizes[i].smallest);
    const hasNoRepeats =
      options.text('random_generator') === 'lfsr' || (isAligned && !options.flag('norandommap'));
    return hasNoRepeats ? 'shuffled' : 'uniform';
  }
  const lists = written.split(',');
  const [list, otherList] = mix.directions.map((direction) => lists[direction] || lists[0]);
  const skew = skewOf(options, key, kind, list);
  if (skew !== undefined) return skew;
  if (kind !== 'zoned' && kind !== 'zoned_abs')
    throw options.error(key, 'is not a distribution that Tierbook has');
  if (otherList !== list) options.notModelled(key, 'writes go where reads do');
  if (kind === 'zoned')
    return {
      zones: splitOf(options, key, list).map(([percent, data]) => ({ requests: `${percent}%`, data })),
    };
  const zones = list.split(':').map((zone) => zone.split('/'));
  return {
    zones: zones.map(([percent, size = '']) => ({
      requests: `${percent}%`,
      data: (options.amount(key, size) ?? 0) / fileBytes,
    })),
  };
}

export function alignmentsOf(
  options: JobOptions,
  { isRandom, directions }: Mix,
  sizes: BlockSizes[],
): number[] {
  const written = options.perDirection('blockalign');
  return directions.map(
    (direction, i) =>
      (isRandom && written[direction] && options.amount('blockalign', written[direction])) ||
      sizes[i].smallest,
  );
}

function zonesOf(options: JobOptions, sizes: BlockSizes[]): Placement['zones'] {
  const sizeBytes = options.amount('zonesize');
  if (!sizeBytes || options.text('zonemode') === 'none') return undefined;
  const rangeBytes = options.amount('zonerange') || sizeBytes;
  if (sizes.some(({ smallest }) => smallest > rangeBytes))
    throw options.error('zonesize', 'makes zones that are smaller than a request');
  return {
    sizeBytes,
    rangeBytes,
    skipBytes: options.amount('zoneskip') ?? 0,
  };
}

export function placementOf(options: JobOptions, mix: Mix, sizes: BlockSizes[]): Placement {
  const { isRandom, directions, modifier } = mix;
  const number = modifier === undefined ? 0 : (options.signedAmount('rw', modifier) ?? 0);
  const key = options.lastOf('percentage_random', 'percentage_sequential');
  const [readShare, writeShare] = directions.map((direction) => {
    const written = key && options.perDirection(key)[direction];
    const share = key && written ? Math.min(1, (options.amount(key, written) ?? 0) / 100) : undefined;
    return share === undefined ? 1 : key === 'percentage_random' ? share : 1 - share;
  });
  const [readAlign, writeAlign] = alignmentsOf(options, mix, sizes);
  return {
    alignBytes: [readAlign, writeAlign],
    hasRandomMap: options.text('random_generator') !== 'lfsr' && sizes[0].smallest === sizes[1].smallest,
    skipBytes: isRandom ? 0 : number,
    runLength: isRandom ? Math.max(1, number) : 1,
    repeatsOffset: options.choice('rw_sequencer', 'sequential', 'identical') === 'identical',
    randomShares: [readShare, writeShare],
    sizesByOrder: options.flag('bs_is_seq_rand'),
    zones: zonesOf(options, sizes),
  };
}
