// A log-structured merge tree with levelled compaction, as LevelDB and RocksDB have it.
import type { Layer } from '../../../engine/layer';
import { Op } from '../../../engine/request';
import { Rejection } from '../../../schema/fields';
import { options } from '../../../schema/structures';
import { streamsOf } from '../../../workloads/spec';
import type { LayerContext, LayerDeclaration } from '../../shared/declaration';
import { Background } from './background';
import { filesBelow } from './files';
import { keyOrderOf } from './keys';
import { lsmMeters } from './meters';
import { lsmKeys, type LsmOptions } from './options';
import { lsmPresets } from './presets';
import { Reader } from './reader';
import { recoverStore } from './recovery';
import { report } from './report';
import { smallerLsm, storesOf } from './sizing';
import { Tree } from './tree';
import { Writer } from './writer';

function create(settings: LsmOptions, context: LayerContext): Layer {
  const order = keyOrderOf(context.workload);
  const tree = new Tree(settings, context);
  const background: Background = new Background(tree, context, () => writer.reassess());
  const writer: Writer = new Writer(tree, order, context, () => background.wake(writer.tenant));
  const reader = new Reader(tree, order, context, (table, level) => {
    if (background.picker.noteMiss(table, level)) background.wake(writer.tenant);
  });
  report({ tree, writer, reader, background }, context);
  return { submit: (request) => (request.op === Op.Read ? reader : writer).submit(request) };
}

/** Otherwise puts would wait for a compaction that never comes. */
function checkThresholds({ compactAt, slowAt, stopAt, slowAtDebt, stopAtDebt }: LsmOptions): void {
  if (slowAt < compactAt)
    throw new Rejection(`must be at least \`compactAt\`, which is ${compactAt}`, ['slowAt']);
  if (stopAt < slowAt) throw new Rejection(`must be at least \`slowAt\`, which is ${slowAt}`, ['stopAt']);
  if (stopAtDebt < slowAtDebt) throw new Rejection('must be at least `slowAtDebt`', ['stopAtDebt']);
}

export const lsm: LayerDeclaration<LsmOptions> = {
  name: 'lsm',
  title: 'LSM',
  description:
    'A key-value store such as RocksDB or LevelDB: a log, memtables, and levels of sorted tables that it compacts. ' +
    'It keeps them in files of the layers below.',
  options: options(lsmKeys),
  meters: lsmMeters,
  presets: lsmPresets,
  makesBlocks: true,
  onlyAppends: true,
  packsItems: true,
  understands: { syncWrites: true, puts: true },
  impliesObjects: () => true,
  validate(settings, { asObjects, workload }): void {
    checkThresholds(settings);
    if (streamsOf(workload).some(({ kind }) => kind === 'files') || workload.tenants.some(({ job }) => job))
      throw new Rejection('takes gets and puts of keys, so it cannot run a workload of `files` or a fio job');
    if (!asObjects)
      throw new Rejection(
        'takes gets and puts of keys, but is sent blocks; put it on top, and remove any `as: blocks`',
      );
  },
  stores: storesOf,
  smaller: smallerLsm,
  filesBelow,
  create,
  recover: (_, { below }) => recoverStore(below),
};
