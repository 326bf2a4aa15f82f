import type { Layer } from '../../../engine/layer';
import { NS_PER_SECOND, Timer } from '../../../engine/simulation';
import { Rejection } from '../../../schema/fields';
import { options } from '../../../schema/structures';
import { formatQuantity, withoutFloatNoise } from '../../../schema/units';
import { type LayerContext, type LayerDeclaration, warnIfLargerThan } from '../../shared/declaration';
import { smaller, storeOf } from '../../shared/stores';
import { Heat } from './heat';
import { tieringMeters } from './meters';
import { tieringKeys, type TieringOptions } from './options';
import { replayPlacements } from './placement-log';
import { MovePlanner } from './planner';
import { tieringPolicies } from './policies/registry';
import { Router, type RouterParts } from './router';
import { Place, Segments, SUBPAGE_BYTES } from './segments';
import { TierLoad } from './tier-load';
import { hurry } from './warming';

function report(
  { segments, loads, policy }: RouterParts,
  { mover, log }: Router,
  { meters }: LayerContext,
): void {
  const { copiedBytes } = mover;
  const migrated = (): number => copiedBytes[Place.Fast] + copiedBytes[Place.Below];
  const [fast, below] = [loads.fast.traffic, loads.below.traffic];
  meters.ratio(
    'fastShare',
    'share',
    () => fast.completedBytes,
    () => fast.completedBytes + below.completedBytes,
  );
  const used = (): number => segments.slots - segments.free;
  if (policy.leavesRoom) meters.firstLap(segments.slots, used);
  else meters.reservoir('contents', segments.slots, used, () => mover.demotions);
  meters.total('migratedBytes', 'bytes', migrated);
  meters.total('promotedBytes', 'bytes', () => copiedBytes[Place.Fast]);
  meters.total('demotedBytes', 'bytes', () => copiedBytes[Place.Below]);
  meters.rate('migrationRate', 'bandwidth', migrated);
  meters.level('mirroredBytes', 'bytes', () => segments.counts[Place.Both] * segments.segmentBytes);
  meters.level('offloadRatio', 'share', () => policy.offloadRatio);
  meters.total('commits', 'number', () => log.commits);
}

function create(settings: TieringOptions, context: LayerContext): Layer {
  const { simulation, workload, name } = context;
  const { size, segment, migrationRate } = settings;
  const dataBytes = (): number => workload.footprintBytes(segment);
  const fastBytes = size.kind === 'share' ? size.value * dataBytes() : size.value;
  const segments = new Segments(Math.floor(withoutFloatNoise(fastBytes / segment)), segment);
  const device = context.attach(settings.device);
  if (segments.slots === 0)
    simulation.warnings.add(`${name} is smaller than one segment, so it holds nothing`);
  warnIfLargerThan(settings.device, device, fastBytes, context);

  const kind = tieringPolicies.get(settings.policy);
  const loads = { fast: new TierLoad(simulation), below: new TierLoad(simulation), fastBytes, dataBytes };
  const policy = kind.create(settings, loads);
  const parts = {
    segments,
    heat: new Heat(segments),
    sides: { device, below: context.below },
    loads,
    policy,
  };
  const router = new Router(parts, migrationRate, context);
  const intervalNs = settings.interval ?? kind.intervalNs;
  const decide = (allowanceBytes: number): void => {
    const planner = router.mover.isIdle ? new MovePlanner(parts.heat, segments, allowanceBytes) : null;
    policy.decide(planner);
    if (planner !== null) router.mover.start(planner.moves);
  };
  const timer = new Timer(simulation, () => {
    if (!simulation.isWarming) decide((migrationRate * intervalNs) / NS_PER_SECOND);
    timer.start(intervalNs);
  });
  timer.start(intervalNs);
  if (simulation.isWarming) hurry(parts, router, decide, context);
  report(parts, router, context);
  return router;
}

export const tiering: LayerDeclaration<TieringOptions> = {
  name: 'tiering',
  description:
    'Keeps each segment on a fast device or below, and migrates in the background: by hotness, as Colloid does, or with mirrors as MOST does.',
  options: options(tieringKeys),
  meters: tieringMeters,
  makesBlocks: true,
  validate({ size, segment }): void {
    if (segment % SUBPAGE_BYTES !== 0) throw new Rejection('must be a multiple of 4 KiB', ['segment']);
    if (size.kind === 'bytes' && size.value < segment)
      throw new Rejection(`must hold at least one ${formatQuantity(segment, 'bytes')} segment`, ['size']);
  },
  stores: ({ size, segment }, workload) => [
    { ...storeOf(size, segment, workload), slowness: 16, enoughUnits: 1024 },
  ],
  smaller: (settings, scale) => ({
    ...settings,
    size: smaller(settings.size, scale, settings.segment),
    capacity: settings.capacity && settings.capacity / scale,
  }),
  create,
  recover: ({ segment }, { devices: [fast], below }) => replayPlacements(fast, below, segment),
};
