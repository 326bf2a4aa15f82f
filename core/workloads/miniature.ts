// A workload with less data, for a stack whose sizes are all as many times smaller.
import { sum } from '../engine/statistics';
import { itemsOf } from './generator';
import type { Merging } from './patterns/pattern';
import { Sizes } from './sizes';
import {
  type FilesSpec,
  type GeneratedSpec,
  isOpenLoop,
  streamsOf,
  type StreamSpec,
  type WorkloadSpec,
} from './spec';

/** A small dataset beside a large one keeps this many items, so that its clients do not all meet on one. */
const LEAST_ITEMS = 64;
/** The largest dataset keeps this many items, or files. */
const LEAST_TOTAL_ITEMS = 4096;
const LEAST_FILES = 256;
/** An offset keeps its place within a page. */
const ALIGNMENT_BYTES = 4096;
/** How many requests an open loop is taken to have in flight. */
const OPEN_LOOP_DEPTH = 32;

function smallerDataset(stream: GeneratedSpec, merging: Merging): GeneratedSpec {
  const { items, itemBytes } = itemsOf(stream);
  const { offset, drift } = stream;
  const scale = Math.max(1, Math.min(merging.scale, Math.floor(items / LEAST_ITEMS)));
  const pages = Math.floor(offset / ALIGNMENT_BYTES / merging.scale);
  return {
    ...stream,
    dataset: Math.round(items / scale) * itemBytes,
    offset: pages * ALIGNMENT_BYTES + (offset % ALIGNMENT_BYTES),
    merging: { ...merging, scale },
    // Smaller steps, more often, bring as many new items for each request.
    drift: drift && {
      by: drift.by.kind === 'share' ? drift.by : { ...drift.by, value: drift.by.value / scale },
      every:
        'ns' in drift.every ? { ns: drift.every.ns / scale } : { requests: drift.every.requests / scale },
    },
  };
}

function smallerStream(stream: StreamSpec, merging: Merging): StreamSpec {
  if (stream.kind === 'trace') return stream;
  if (stream.kind === 'generated') return smallerDataset(stream, merging);
  const scale = Math.max(1, Math.min(merging.scale, Math.floor(stream.files / LEAST_ITEMS)));
  return { ...stream, files: Math.round(stream.files / scale), merging: { ...merging, scale } };
}

export function smallerWorkload(workload: WorkloadSpec, merging: Merging): WorkloadSpec {
  const tenants = workload.tenants.map((tenant) => ({
    ...tenant,
    cacheSize: tenant.cacheSize && Math.ceil(tenant.cacheSize / merging.scale),
    phases: tenant.phases.map((phase) => ({ ...phase, stream: smallerStream(phase.stream, merging) })),
  }));
  return { ...workload, tenants };
}

/** The most that the workload can be shrunk by. */
export function largestScaleOf(workload: WorkloadSpec): number {
  const streams = streamsOf(workload);
  const ofFiles = ({ files }: FilesSpec): number => files / LEAST_FILES;
  const fileSets = streams.filter((stream) => stream.kind === 'files');
  const datasets = streams.filter((stream) => stream.kind === 'generated');
  const ofData = Math.max(0, ...datasets.map((stream) => itemsOf(stream).items / LEAST_TOTAL_ITEMS));
  return Math.max(1, ofData, ...fileSets.map(ofFiles));
}

/** About the size of the workload's larger requests. */
export function requestBytesOf(workload: WorkloadSpec): number {
  const sizesOf = (stream: StreamSpec): number[] => {
    if (stream.kind === 'trace') return [stream.size];
    if (stream.kind === 'files') return [Math.min(stream.ioSize, new Sizes(stream.fileSize).meanBytes)];
    return [stream.size, stream.writeSize ?? stream.size].map((size) => new Sizes(size).meanBytes);
  };
  return Math.max(...streamsOf(workload).flatMap(sizesOf));
}

/** About how many requests it has in flight. */
export function depthOf({ tenants }: WorkloadSpec): number {
  return sum(
    tenants.map(({ phases }) =>
      Math.max(...phases.map((phase) => (isOpenLoop(phase) ? OPEN_LOOP_DEPTH : (phase.load.clients ?? 1)))),
    ),
  );
}
