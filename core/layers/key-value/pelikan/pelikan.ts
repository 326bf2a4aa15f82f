// A look-aside key-value cache for each tenant: Pelikan, and the thesis's Nyx-Pelikan (Wu 2022, §5.2.5).
import { Image } from '../../../engine/contents/image';
import type { Layer } from '../../../engine/layer';
import { type Continuation, Op, type Request } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { bytes, choice, flag, Rejection, time } from '../../../schema/fields';
import { idleWhen, under } from '../../../schema/idle';
import { defaulted, type Options, options } from '../../../schema/structures';
import { datasetEndOf } from '../../../workloads/spec';
import type { LayerContext, LayerDeclaration } from '../../shared/declaration';
import { Lookups } from '../../shared/hit-counts';
import { hitMeters } from '../../shared/meters';
import { OversizeWatch } from '../../shared/oversized';
import { ItemLog } from './item-log';

const keys = {
  keys: defaulted(
    choice('place for keys', ['dram', 'pm'], { dram: 'DRAM', pm: 'PM' }),
    'dram',
    "Where keys are kept. `dram` is Nyx-Pelikan. With `pm`, as in Pelikan, a get reads the item's key before its value.",
  ),
  keySize: idleWhen(
    under('keys', 'dram'),
    defaulted(bytes({ max: 65_536 }), '4B', 'Of a key that is kept in PM (Wu 2022, §5.3).'),
  ),
  indexTime: defaulted(
    time({ max: 1 }),
    '100ns',
    'What finding a key in the hash index costs: one random load from DRAM (Yang et al., FAST 2020).',
  ),
  fill: defaulted(flag(), 'false', 'Whether a client that misses then sets the item.'),
};
type PelikanOptions = Options<typeof keys>;

/** A read is a get, a write a set and a deletion a delete, each of one item. */
class Pelikan implements Layer, Continuation {
  private readonly simulation: Simulation;
  private readonly below: Layer;
  private readonly caches: ItemLog[];
  private readonly oversize: OversizeWatch[];
  private readonly lookups: Lookups;
  /** The bytes of an item's key that lie in PM. */
  private readonly keyBytes: number;
  private readonly onIndexed: Continuation = { resume: (request) => this.serve(request) };
  private readonly onKeyRead: Continuation = { resume: (access) => this.readValue(access) };

  constructor(
    private readonly settings: PelikanOptions,
    context: LayerContext,
  ) {
    this.simulation = context.simulation;
    this.below = context.below;
    this.keyBytes = settings.keys === 'pm' ? settings.keySize : 0;
    this.caches = context.workload.tenants.map((tenant) => {
      const { cacheSize = Infinity } = tenant;
      return new ItemLog(cacheSize, Math.min(cacheSize, datasetEndOf(tenant) ?? 0));
    });
    this.oversize = context.workload.tenants.map(({ name, cacheSize = Infinity }) => {
      const watch = new OversizeWatch(cacheSize);
      this.simulation.finalChecks.push(() =>
        watch.warnings(name ? `the cache of ${name}` : context.name, 'cacheSize'),
      );
      return watch;
    });
    this.lookups = new Lookups(context);
    // It starts with the first items of the dataset, which are not those that use would leave.
    for (const log of this.caches.filter(({ capacityBytes }) => capacityBytes < Infinity))
      context.meters.firstLap(log.capacityBytes, () => log.appendedBytes);
  }

  submit(request: Request): void {
    if (request.op === Op.Flush) this.below.submit(request);
    else this.simulation.spend(request, this.settings.indexTime, this.onIndexed);
  }

  resume(access: Request): void {
    const request = access.parent as Request;
    this.simulation.requests.release(access);
    request.complete();
  }

  private readValue(access: Request): void {
    const get = access.parent as Request;
    access.owner = this;
    access.sizeBytes = get.sizeBytes;
    access.idHigh = get.idHigh;
    this.below.submit(access);
  }

  private serve(request: Request): void {
    const cache = this.caches[request.tenant];
    const isGet = request.op === Op.Read;
    if (request.op <= Op.Write) this.oversize[request.tenant].see(request.sizeBytes);
    if (isGet && this.lookUp(request)) return this.access(request, Op.Read);
    if (request.op === Op.Delete) cache.remove(request);
    else if ((!isGet || this.settings.fill) && cache.store(request)) return this.access(request, Op.Write);
    request.complete();
  }

  private lookUp(request: Request): boolean {
    const isHit = this.caches[request.tenant].find(request);
    this.lookups.count(isHit, request.sizeBytes, request.tenant);
    return isHit;
  }

  private access(request: Request, op: Op): void {
    const access = this.simulation.requests.child(request, this);
    access.op = op;
    access.file = request.tenant;
    access.offsetBytes = this.caches[request.tenant].offsetBytes;
    if (op === Op.Read && this.keyBytes > 0) {
      access.owner = this.onKeyRead;
      access.sizeBytes = this.keyBytes;
      // An object of its own, or a cache below would take these few bytes for the whole item.
      access.idHigh = ~request.idHigh;
    } else {
      access.sizeBytes += this.keyBytes;
    }
    this.below.submit(access);
  }
}

export const pelikan: LayerDeclaration<PelikanOptions> = {
  name: 'pelikan',
  title: 'Pelikan',
  description:
    'Makes each tenant a look-aside key-value cache of `cacheSize`, with its values in the stack below. A miss only costs a look at the index.',
  options: options(keys),
  meters: hitMeters,
  isCache: true,
  cachesEachTenant: true,
  validate(_, { mode }): void {
    if (mode === 'crash')
      throw new Rejection(
        'a look-aside cache may drop any item at any time, so `mode: crash` has no promise of it to check; remove `pelikan`',
      );
  },

  stores: (_, workload) =>
    workload.tenants.flatMap(({ cacheSize }) =>
      cacheSize === undefined ? [] : { sizeBytes: cacheSize, unitBytes: workload.itemBytes() },
    ),
  create: (settings, context) => new Pelikan(settings, context),
  // The index is in DRAM, so nothing can be found again.
  recover: () => new Image(),
};
