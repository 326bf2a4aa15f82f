// The published traces that are CSV files with a header of their own.
import type { TraceFormat } from '../format';
import type { KnownHeader } from '../table/find-table';
import { opWords } from '../table/operations';

const chunkOps = (verb: string): string[] =>
  ['', '.NotInitialized', '.Permanent', '.Temporary'].map((state) => verb + state);

export const KNOWN_HEADERS: (KnownHeader & Pick<TraceFormat, 'name' | 'description'>)[] = [
  {
    name: 'meta-kvcache',
    description:
      "Meta's key-value traces for CacheLib. `op_count` repeats a row, the key's size is added to the value's, and leases are gets and sets.",
    names: {
      time: ['op_time'],
      op: ['op'],
      id: ['key'],
      size: ['size'],
      keySize: ['key_size'],
      count: ['op_count'],
      ttl: ['ttl'],
    },
    optional: ['time', 'ttl'],
    timeUnit: 1,
    hasTextIds: true,
  },
  {
    name: 'meta-tectonic',
    description:
      "Meta's block storage traces for CacheLib. Each shard of each block is a volume, and `op_count` repeats a row.",
    names: {
      time: ['op_time'],
      op: ['op_name'],
      offset: ['io_offset'],
      size: ['io_size'],
      volume: ['block_id'],
      count: ['op_count'],
    },
    optional: ['count'],
    subvolume: 'rs_shard_id',
    timeUnit: 1,
    // The traces of Baleen (Wong et al., FAST 2024) number the same operations.
    ops: opWords([...chunkOps('getChunkData'), '1', '2', '5'], [...chunkOps('putChunk'), '3', '4', '6']),
  },
  {
    name: 'thesios',
    description:
      "Google's Thesios traces: requests as they reach a storage server, before its cache. Each file is a volume.",
    names: {
      time: ['start_time'],
      op: ['op_type'],
      offset: ['file_offset'],
      size: ['request_io_size_bytes'],
      volume: ['filename'],
    },
    timeUnit: 1,
  },
  {
    name: 'wikimedia',
    description: "Wikimedia's CDN traces of 2016, which have no times, and of 2019. All are reads.",
    names: {
      time: ['relative_unix'],
      id: ['hashed_host_path_query', 'hashed_path_query', 'hashed_host_and_path'],
      size: ['response_size'],
    },
    optional: ['time'],
    timeUnit: 1,
  },
];
