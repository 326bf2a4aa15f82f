// The keys of a workload that replays a trace.
import {
  bytes,
  choice,
  count,
  type Field,
  field,
  flag,
  number,
  parseWith,
  text,
  time,
  withInfo,
} from '../../schema/fields';
import { defaulted, oneOrMore, optional, type Options, options, required } from '../../schema/structures';
import { MAX_REQUEST_BYTES } from '../sizes';
import { columnKeys, unitField } from './columns';
import { traceFormats } from './registry';

/** In the order of `Op`. */
export const OP_NAMES = ['read', 'write', 'flush', 'delete'] as const;

export const keepKeys = {
  volumes: optional(
    oneOrMore(text('a name')),
    'Only these disks or files, as the trace names them. `*` stands for any text.',
  ),
  ops: optional(oneOrMore(choice('operation', OP_NAMES)), 'Only these operations.'),
  from: optional(time({ min: 0 }), "Nothing before this time, counted from the trace's first request."),
  to: optional(time(), 'Nothing from this time on.'),
};

const PASSES = 'a number, or `forever`';
const passes: Field<number | 'forever'> = withInfo(
  field(PASSES, (input) =>
    typeof input === 'string' && /^(forever|true)$/i.test(input)
      ? 'forever'
      : parseWith(count(), input === 'false' ? '1' : input),
  ),
  { form: PASSES, words: ['forever'] },
);

export const traceKeys = {
  trace: required(
    oneOrMore(text('a path or a pattern')),
    'The files: plain, compressed with gzip, zstd, xz or bzip2, or in a zip or tar archive. Several are merged by time.',
  ),
  member: optional(
    oneOrMore(text('a name')),
    'Which files of an archive to read; all its traces if left out. `*` stands for any text.',
  ),
  format: optional(choice('trace format', traceFormats.names), 'Told from the content if left out.'),
  columns: optional(options(columnKeys), 'What the columns of a CSV file mean.'),
  timeUnit: optional(
    unitField('time', '`s`, `us` or `100ns`'),
    'What one of the times in a table is worth. Told from the format, the header or the values if left out.',
  ),
  badLines: defaulted(
    choice('choice', ['stop', 'skip']),
    'stop',
    'Whether a bad line is an error or a warning.',
  ),
  size: defaulted(bytes({ max: MAX_REQUEST_BYTES }), '4KiB', 'Of a request, where the trace has no sizes.'),
  keep: optional(options(keepKeys), 'The part of the trace to replay.'),
  loop: defaulted(passes, '1', 'How many times to replay it, one pass after another.'),
  ttl: defaulted(flag(), 'true', "Whether objects expire from caches as the trace's TTLs say."),
  speed: optional(number(), 'Replays by timestamp, this many times faster.'),
};

/** `trace` holds absolute paths here, and no patterns. */
export type TraceSpec = Options<typeof traceKeys>;
