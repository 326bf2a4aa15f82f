// Traces of requests for objects, or for ranges of them. A cache keeps each range as an object of its own.
import { Op } from '../../../engine/request';
import { quote } from '../../../schema/suggest';
import { EventReader } from '../event-reader';
import type { ReaderOptions, Reading, TraceFormat } from '../format';
import type { Lines } from '../lines';
import { NamedRows } from '../table/named-rows';
import { most, numberOf, wholeNumberOf } from '../table/rows';
import { timeScaleOf } from '../table/time-unit';

abstract class RangeReader extends EventReader {
  /** `first` and `last` are the range's bytes, and are negative or NaN if all of the object is wanted. */
  protected emitRead(
    key: string,
    objectBytes: number,
    first: number,
    last: number,
    ttlSeconds = 0,
  ): undefined {
    const end = Math.min(last >= 0 ? last + 1 : Infinity, objectBytes >= 0 ? objectBytes : Infinity);
    const isPart = first >= 0 && end > first && end - first !== objectBytes && end < Infinity;
    if (!isPart) return this.emitObject(Op.Read, key, objectBytes, ttlSeconds);
    this.tally('requests for a range, each read as an object of its own');
    return this.emitObject(Op.Read, `${key} ${first} ${end}`, end - first, ttlSeconds);
  }
}

const CDN_REQUIRED = ['timestamp', 'cachekey', 'objectsize', 'responsesize'];

class CdnReader extends RangeReader {
  constructor(
    lines: Lines,
    options: ReaderOptions,
    private readonly table: NamedRows,
    private readonly timeUnitNs: number | undefined,
  ) {
    super(lines, options);
  }

  protected parse(): string | undefined {
    const row = this.table.rowOf(this.lines);
    if (row === undefined) return undefined;
    const time = numberOf(row('timestamp'));
    const [objectBytes, responseBytes, first, last, ttl] = [
      'objectsize',
      'responsesize',
      'rangestart',
      'rangeend',
      'ttl',
    ].map((name) => wholeNumberOf(row(name)));
    if (Number.isNaN(time)) return `the time ${quote(row('timestamp'))} is not a number`;
    if (row('cachekey') === '') return 'the id is empty';
    if (Number.isNaN(objectBytes)) return `the size ${quote(row('objectsize'))} is not a whole number`;
    this.timeNs = Math.round(time * (this.timeUnitNs ?? 0));
    const ttlSeconds = ttl > 0 ? ttl : 0;
    if (objectBytes >= 0 || (first >= 0 && last >= first))
      return this.emitRead(row('cachekey'), objectBytes, first, last, ttlSeconds);
    if (!(responseBytes >= 0)) return this.tally('requests of unknown size left out');
    this.tally("objects of unknown size, which are given their response's");
    return this.emitObject(Op.Read, row('cachekey'), responseBytes, ttlSeconds);
  }
}

export const metaCdn: TraceFormat = {
  name: 'meta-cdn',
  description:
    "Meta's CDN traces for CacheLib, with their TTLs. All are reads, and a range is an object of its own.",
  heeds: ['timeUnit'],
  detect: (sample) => (NamedRows.find(sample, CDN_REQUIRED) ? 'signature' : undefined),
  interpret(sample): Reading {
    const table = NamedRows.demand(sample, CDN_REQUIRED);
    table.reportUnused(sample, [...CDN_REQUIRED, 'rangestart', 'rangeend', 'ttl']);
    const time = timeScaleOf(table.firstValues(sample, 'timestamp'), '`timestamp`', sample);
    return {
      layout: `${time ? `time ${time.words}, ` : ''}id from cacheKey, size from objectSize or the range in B, TTL; all are reads`,
      hasTimes: time !== undefined,
      hasAddresses: false,
      hasTtls: table.has('ttl'),
      open: ({ lines }, options) => new CdnReader(lines, options, table, time?.timeUnitNs),
    };
  },
};

const COS_REQUEST =
  /^(\d+)[\s,;]+REST\.([A-Z]+)\.OBJECT[\s,;]+([^\s,;]+)(?:[\s,;]+(\d+)(?:[\s,;]+(\d+)[\s,;]+(-?\d+))?)?[\s,;]*$/i;

class CosReader extends RangeReader {
  protected parse(line: string): string | undefined {
    const [, ms, written, key, size, first, last] = COS_REQUEST.exec(line) ?? [];
    if (ms === undefined)
      return /^#+(\s|$)/.test(line)
        ? undefined
        : 'it is not `TIME REST.METHOD.OBJECT ID [SIZE [FIRST LAST]]`';
    const method = written.toUpperCase();
    this.timeNs = Number(ms) * 1e6;
    if (method === 'DELETE') return this.emitObject(Op.Delete, key, Number(size ?? 0));
    if (!['GET', 'PUT', 'COPY'].includes(method))
      return this.tally(`${method} requests left out, as they move no data`);
    if (size === undefined) return this.tally('requests of unknown size left out');
    if (method !== 'GET') return this.emitObject(Op.Write, key, Number(size));
    return this.emitRead(key, Number(size), Number(first), Number(last));
  }
}

export const ibmCos: TraceFormat = {
  name: 'ibm-cos',
  description:
    "IBM's Cloud Object Storage traces. A PUT or a COPY is a write, a HEAD is left out, and a range is an object of its own.",
  detect: ({ lines }) =>
    most(
      lines.filter((line) => line.trim() !== ''),
      (line) => COS_REQUEST.test(line.trim()),
    )
      ? 'signature'
      : undefined,
  interpret: () => ({
    layout: 'time in ms, method, id, size in B, first and last byte',
    hasTimes: true,
    hasAddresses: false,
    open: ({ lines }, options) => new CosReader(lines, options),
  }),
};
