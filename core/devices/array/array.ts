// RAID over any device, as Linux's md does it.
import type { Layer } from '../../engine/layer';
import { Op, type Request } from '../../engine/request';
import { InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import { attachDevice } from '../attach';
import {
  Device,
  type DeviceContext,
  type DeviceModel,
  type DeviceOptions,
  type DeviceSpec,
  type LongUse,
} from '../device';
import { ControllerCache, ControllerLimits } from './controller';
import { Copies } from './copies';
import { Health } from './health';
import { CopyLayout } from './layout';
import { Members } from './members';
import { arrayMeters, partsOfArray } from './meters';
import { nameOfPart } from './names';
import { type ArrayOptions, arrayOptions } from './options';
import { Parity } from './parity';
import { RealPlaces } from './real-places';
import { type OtherWork, Rebuild } from './rebuild';
import { recoverArray } from './recovery';

const NAME = 'array';

type ModelOf = (spec: DeviceSpec) => DeviceModel;

/** Every member is written as much as one that holds only data would be. */
function shareOf(
  { writtenBytes, restingRatio, ranges }: LongUse,
  { dataMembers, chunk }: ArrayOptions,
): LongUse {
  return {
    writtenBytes: writtenBytes / dataMembers,
    restingRatio,
    ranges: ranges.map(({ pieceBytes, ...range }) => ({
      ...range,
      pieceBytes: pieceBytes && Math.max(Math.min(pieceBytes, chunk), pieceBytes / dataMembers),
      offsetBytes: Math.floor(range.offsetBytes / dataMembers),
      sizeBytes: Math.ceil(range.sizeBytes / dataMembers),
    })),
  };
}

const isRotational = ({ model, options }: DeviceSpec): boolean =>
  model === NAME ? isRotational((options as ArrayOptions).of) : model === 'hdd';

function noteOnWriteHole({ parities, failed, failedAtCut, journal }: ArrayOptions, name: string): string[] {
  if (parities === 0 || failed + failedAtCut > 0 || journal) return [];
  return [
    `${name} kept all its members, so no data had to come from parity; \`failed: 1\` or \`failedAtCut: 1\` shows its write hole`,
  ];
}

function summaryOf({ raid, count, of, failed, rebuild, journal, controller }: ArrayOptions): string {
  const member = of.model === NAME ? `(${summaryOf(of.options as ArrayOptions)})` : of.name;
  const isRemote = (of.options as DeviceOptions).network !== undefined;
  return [
    `RAID ${raid} of ${count} × ${member}${isRemote ? ' over a network' : ''}`,
    failed > 0 && `${failed} ${rebuild ? 'being rebuilt' : 'failed'}`,
    journal && `journal on ${journal.name}`,
    controller && 'hardware controller',
  ]
    .filter(Boolean)
    .join(', ');
}

class ArrayDevice extends Device {
  private readonly top: Layer;
  private readonly others: OtherWork = { inFlight: 0, started: 0 };
  private hostWrittenBytes = 0;
  private readonly onServed = { resume: (copy: Request): void => this.finish(copy) };

  constructor(settings: ArrayOptions, context: DeviceContext, modelOf: ModelOf) {
    super(settings, context);
    const { simulation, meters, name, longUse } = context;
    const { of, count, journal, journalSize } = settings;
    const partsBefore = simulation.meters.parts.length;
    const spreads =
      simulation.scale > 1 && isRotational(of) && !context.hasRealAddresses && !simulation.carriesData;
    const hasRealAddresses = spreads || context.hasRealAddresses;
    const attach = (spec: DeviceSpec, part: number | 'journal', use?: LongUse): Layer =>
      attachDevice(modelOf(spec), spec, {
        ...context,
        name: nameOfPart(name, part),
        longUse: use,
        hasRealAddresses,
        holder: name,
      });
    const health = new Health(settings, hasRealAddresses || simulation.carriesData ? 1 : simulation.scale);
    const devices = Array.from({ length: count }, (_, member) =>
      health.isPresent(member) ? attach(of, member, longUse && shareOf(longUse, settings)) : null,
    );
    const cache = journal && modelOf(journal).writeCache?.(journal.options);
    const log = journal && {
      device: attach(journal, 'journal'),
      sizeBytes: journalSize,
      needsFlush: (cache?.maxBytes ?? 0) + (cache?.maxWrites ?? 0) > 0,
    };
    const members = new Members(simulation, devices, health);
    const level =
      settings.parities > 0
        ? new Parity(settings, members, log, context)
        : new Copies(new CopyLayout(settings), members, isRotational(of));
    this.top = behindController(
      settings,
      spreads ? new RealPlaces(settings, level, context) : level,
      context,
    );
    if (health.hasSpares)
      new Rebuild(settings, new Members(simulation, devices, health), this.others, context).start();
    meters.ratio(
      'memberRequests',
      'number',
      () => members.requests,
      () => this.others.started,
    );
    meters.ratio(
      'writeAmplification',
      'number',
      () => members.writtenBytes,
      () => this.hostWrittenBytes,
    );
    meters.utilisation([
      ...new Set(simulation.meters.parts.slice(partsBefore).flatMap(({ resources }) => resources)),
    ]);
    if (simulation.carriesData) simulation.finalNotes.push(() => noteOnWriteHole(settings, name));
  }

  /** Unlike other devices, it has something to do for a trim. */
  override submit(request: Request): void {
    if (request.op !== Op.Delete) return super.submit(request);
    this.serve(request);
  }

  protected serve(request: Request): void {
    const { op, sizeBytes } = request;
    if (sizeBytes === 0 && op !== Op.Flush) return this.finishNow(request);
    if (op <= Op.Write) this.others.started++;
    if (op === Op.Write) this.hostWrittenBytes += sizeBytes;
    this.others.inFlight++;
    this.top.submit(this.simulation.requests.copy(request, this.onServed));
  }

  private finish(copy: Request): void {
    const request = copy.parent as Request;
    request.data = copy.data;
    this.simulation.requests.release(copy);
    this.others.inFlight--;
    this.resume(request);
  }
}

function behindController({ controller, count }: ArrayOptions, level: Layer, context: DeviceContext): Layer {
  const { simulation, name } = context;
  if (controller === undefined) return level;
  if (controller.cache && simulation.carriesData)
    throw new InputError(
      `\`mode: crash\` does not follow data through the \`cache\` of ${quote(name)}'s controller; leave it out, ` +
        'and give a `journal` for what its battery does for parity',
    );
  const own = { ...context, meters: simulation.meters.of('devices', nameOfPart(name, 'controller')) };
  const cached = controller.cache ? new ControllerCache(controller.cache, count, level, own) : level;
  return new ControllerLimits(controller, cached, own);
}

/** Its members can be of any model, so it is given the way to find theirs. */
export function arrayModel(modelOf: ModelOf): DeviceModel<ArrayOptions> {
  return {
    name: NAME,
    description:
      'RAID over identical members, as Linux md does it. `raid` chooses this model. Its capacity and, unless it is ' +
      "given one, its price follow from the members'.",
    options: arrayOptions,
    meters: arrayMeters,
    parts: partsOfArray,
    members: ({ of, count, journal }) => [
      ...Array.from({ length: count }, () => of),
      ...(journal ? [journal] : []),
    ],
    writeCache: ({ of, journal, controller }) =>
      journal || controller?.cache ? undefined : modelOf(of).writeCache?.(of.options),
    wornBy: ({ of, dataMembers }, writtenBytes, restingRatio) =>
      modelOf(of).wornBy?.(of.options, writtenBytes / dataMembers, restingRatio),
    summary: summaryOf,
    create: (settings, context) => new ArrayDevice(settings, context, modelOf),
    recover: recoverArray,
  };
}
