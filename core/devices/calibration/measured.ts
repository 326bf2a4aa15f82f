import type { Random } from '../../engine/random';
import { Op, type Request } from '../../engine/request';
import { field } from '../../schema/fields';
import { type Options, options } from '../../schema/structures';
import { formatQuantity } from '../../schema/units';
import { Device, type DeviceContext, deviceKeys, type DeviceModel } from '../device';
import { StreamDetector } from '../streams';
import { CurveTable } from './curve-table';
import type { MeasuredPoint } from './fio-results';
import type { Curve } from './fit';

export interface Calibration {
  points: MeasuredPoint[];
  curves: Curve[];
  /** The results that were left out or are doubtful. */
  warnings: string[];
}

const keys = {
  ...deviceKeys,
  // The resolver has read and fitted the files by the time this is parsed.
  calibrate: field('a pattern of paths, or a list', (fitted) => fitted as Calibration),
};
export type MeasuredOptions = Options<typeof keys>;

/** The ways to leave what was measured. */
const enum Outside {
  Direction,
  Order,
  Size,
  Depth,
  Flush,
  Count,
}
/** Fewer requests than this share outside the measured range do not change a result enough to warn of. */
const NOTABLE_SHARE = 0.01;

/** The curves, by rising size, that stand for one direction and order. */
interface Family {
  tables: CurveTable[];
  lacksDirection: boolean;
  lacksOrder: boolean;
}

function familyOf(all: CurveTable[], isWrite: boolean, isSequential: boolean): Family {
  const inDirection = all.filter(({ curve }) => curve.isWrite === isWrite);
  const candidates = inDirection.length > 0 ? inDirection : all;
  const inOrder = candidates.filter(({ curve }) => curve.isSequential === isSequential);
  const tables = (inOrder.length > 0 ? inOrder : candidates).toSorted((a, b) => a.sizeBytes - b.sizeBytes);
  return { tables, lacksDirection: inDirection.length === 0, lacksOrder: inOrder.length === 0 };
}

/**
 * A load-dependent queue. A request takes as long as one like it was measured to take with as much
 * work in the device; `pending` holds its own share of that work, in nanoseconds.
 */
class MeasuredDevice extends Device {
  /** Random reads, random writes, sequential reads, sequential writes. */
  private readonly families: Family[];
  private readonly streams = new StreamDetector();
  private readonly random: Random;
  private workNs = 0;
  private inFlight = 0;
  /** When the oldest work in the device began to be served. */
  private progressSinceNs = 0;
  private pastBusyNs = 0;
  private served = 0;
  private readonly outside = new Float64Array(Outside.Count);

  constructor(settings: MeasuredOptions, context: DeviceContext) {
    super(settings, context);
    const tables = settings.calibrate.curves.map((curve) => new CurveTable(curve));
    this.families = [0, 1, 2, 3].map((kind) => familyOf(tables, (kind & 1) === 1, kind >= 2));
    this.random = context.simulation.random(`device ${context.name}`);
    context.meters.utilisation([{ busyNs: () => this.pastBusyNs }]);
    context.simulation.finalChecks.push(() => [
      ...settings.calibrate.warnings,
      ...this.rangeWarnings(tables),
    ]);
  }

  protected serve(request: Request): void {
    const { nowNs } = this.simulation;
    const isSequential = request.op !== Op.Flush && this.streams.continuesStream(request);
    const family = this.families[(request.op === Op.Read ? 0 : 1) + (isSequential ? 2 : 0)];
    const { tables } = family;
    let above = 0;
    while (above < tables.length - 1 && tables[above].sizeBytes < request.sizeBytes) above++;
    const upper = tables[above];
    const lower = tables[Math.max(0, above - 1)];
    // Between two sizes, time is linear in size. Past the largest, a request counts as several of that size.
    const weight =
      upper === lower
        ? 1
        : Math.min(1, (request.sizeBytes - lower.sizeBytes) / (upper.sizeBytes - lower.sizeBytes));
    const pieces = Math.max(1, request.sizeBytes / upper.sizeBytes);
    const costNs = Math.min(
      2 ** 30,
      Math.ceil((lower.costNs + (upper.costNs - lower.costNs) * weight) * pieces),
    );

    // Part of the oldest work is done already, which shortens the wait if service times are regular.
    const servedNs =
      Math.min(nowNs - this.progressSinceNs, this.workNs / Math.max(1, this.inFlight)) * upper.regularity;
    if (this.inFlight++ === 0) this.progressSinceNs = nowNs;
    const depth = (1 + (this.workNs - servedNs) / costNs) * pieces;
    const meanNs =
      weight === 1 ? upper.meanNs(depth) : lower.meanNs(depth) * (1 - weight) + upper.meanNs(depth) * weight;
    request.pending = costNs | 0;
    this.workNs += costNs;
    request.wakeNs = nowNs + meanNs * (weight < 0.5 ? lower : upper).spread(depth, this.random.fraction());
    this.simulation.schedule(request, this);
    this.checkRange(request, family, upper);
  }

  override resume(request: Request): void {
    if (request.op !== Op.Delete) {
      this.inFlight--;
      this.workNs -= request.pending;
      this.pastBusyNs += request.pending;
      this.progressSinceNs = this.simulation.nowNs;
    }
    super.resume(request);
  }

  private checkRange(
    request: Request,
    { tables, lacksDirection, lacksOrder }: Family,
    table: CurveTable,
  ): void {
    const { outside } = this;
    this.served++;
    if (request.op === Op.Flush) return void outside[Outside.Flush]++;
    if (lacksDirection) outside[Outside.Direction]++;
    if (lacksOrder) outside[Outside.Order]++;
    if (request.sizeBytes < tables[0].sizeBytes || request.sizeBytes > table.sizeBytes)
      outside[Outside.Size]++;
    if (this.inFlight < table.minDepth || this.inFlight > table.maxDepth) outside[Outside.Depth]++;
  }

  private rangeWarnings(tables: CurveTable[]): string[] {
    const span = (values: number[], kind: 'bytes' | 'number'): string =>
      [...new Set([Math.min(...values), Math.max(...values)])]
        .map((value) => formatQuantity(value, kind))
        .join(' to ');
    const [direction, otherDirection] = this.families[0].lacksDirection
      ? ['reads', 'writes']
      : ['writes', 'reads'];
    const [order, otherOrder] = tables.some(({ curve }) => !curve.isSequential)
      ? ['sequential', 'random']
      : ['random', 'sequential'];
    const causes = [
      `${direction} were not measured, and are timed as ${otherDirection}`,
      `${order} requests were not measured, and are timed as ${otherOrder} ones`,
      `request sizes go outside the ${span(
        tables.map(({ sizeBytes }) => sizeBytes),
        'bytes',
      )} measured`,
      `the queue depth goes outside the ${span(
        tables.flatMap(({ minDepth, maxDepth }) => [minDepth, maxDepth]),
        'number',
      )} measured`,
      'flushes were not measured, and are timed as small writes',
    ];
    return causes
      .filter((_, way) => this.outside[way] > NOTABLE_SHARE * this.served)
      .map((cause) => `${this.name} leaves its measured range: ${cause}`);
  }
}

export const measured: DeviceModel<MeasuredOptions> = {
  name: 'measured',
  description:
    'What `calibrate` makes: a queue whose latency, and its spread, follow the load as fio measured.',
  options: options(keys),
  create: (settings, context) => new MeasuredDevice(settings, context),
};
