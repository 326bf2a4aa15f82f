// Song et al., "First Responder", USENIX ATC 2021. docs/first-responder.md says where this departs from it.
import { Op, type Request } from '../../../engine/request';
import { options } from '../../../schema/structures';
import { formatQuantity } from '../../../schema/units';
import { systemCallNs } from '../../shared/costs';
import type { LayerContext, LayerDeclaration } from '../../shared/declaration';
import { Files } from '../../shared/files';
import { Lookups } from '../../shared/hit-counts';
import { NONE } from '../../shared/lists';
import { attachPm, pmStoreOf } from '../../shared/pm/options';
import { Guard, Hold } from '../../shared/script/planner';
import { ScriptedLayer } from '../../shared/script/scripted-layer';
import { Chunks, FlushStage, KeyedFile } from './chunks';
import { ChunkFlusher } from './flusher';
import { FileKeys } from './keys';
import { heldChunksOf, Layout } from './layout';
import { LruIndex } from './lru-index';
import { firstResponderMeters } from './meters';
import { smallerFirstResponder } from './miniature';
import { firstResponderKeys, type FirstResponderOptions, indexCostsOf } from './options';
import { Protocol, WRITE_CASES } from './protocol';
import { recover } from './recovery';
import { StaticSlots } from './static-slots';
import { Tags } from './tags';

class FirstResponder extends ScriptedLayer {
  private readonly files: Files<KeyedFile>;
  private readonly keys: FileKeys;
  private readonly tags: Tags;
  private readonly flusher: ChunkFlusher;
  private readonly protocol: Protocol;
  private readonly lookups: Lookups;
  private readonly systemCallNs: number;
  private readonly splitWarning: string;
  /** Chunks whose data was deleted, and those of them that never had to be flushed. */
  private deletedChunks = 0;
  private sparedChunks = 0;

  constructor(settings: FirstResponderOptions, context: LayerContext) {
    super(context, attachPm(settings, context), settings.chunk);
    const { simulation, workload } = context;
    const layout = new Layout(settings, workload);
    const costs = indexCostsOf(settings);
    this.systemCallNs = systemCallNs(settings, context);
    // A write that came round to its own slots could not keep its old versions.
    this.piecePages = Math.min(this.piecePages, layout.heldChunks || layout.slots);
    const atomic = formatQuantity(this.piecePages * settings.chunk, 'bytes');
    this.splitWarning = `some writes were atomic only in pieces of ${atomic}, the most that ${context.name} can commit at once`;
    this.files = new Files(workload, () => new KeyedFile());
    this.keys = new FileKeys(settings);
    for (const { file: id } of workload.initialFiles()) {
      const file = this.files.get(id);
      file.awaitsPreload = settings.warm && !simulation.carriesData;
      this.keys.assign(file);
    }
    const chunks = new Chunks(this.files.all);
    const placement =
      settings.index === 'static'
        ? new StaticSlots(chunks, this.plan, layout.slots)
        : new LruIndex(chunks, this.plan, 2 * layout.slots, costs);
    this.tags = new Tags(chunks, placement, layout, this.plan);
    this.flusher = new ChunkFlusher(settings, simulation, this.tags, this);
    this.lookups = new Lookups(context);
    this.protocol = new Protocol(this.tags, this.flusher, this.lookups, costs.searchNs);
    this.report(context, settings.index === 'static');
  }

  protected entryNs(): number {
    return this.systemCallNs;
  }

  protected override hasRoom(_: Op, chunks: number): boolean {
    return this.flusher.holding?.hasRoom(chunks) ?? true;
  }

  /** An fsync has nothing to do: every write is durable when it is acknowledged. */
  protected serve(piece: Request): void {
    if (piece.op === Op.Flush) return;
    const file = this.files.get(piece.file);
    if (file.awaitsPreload) this.protocol.preload(file, Math.min(file.endChunk, this.tags.layout.slots));
    file.awaitsPreload = false;
    if (piece.op <= Op.Write) return this.transfer(piece, file);
    if (piece.op === Op.Stat) this.flusher.flushForStat(file);
    else if (piece.op !== Op.Open) this.clear(piece, file);
    this.passOn(piece);
  }

  private transfer(piece: Request, file: KeyedFile): void {
    if (piece.sizeBytes === 0) return;
    const endBytes = piece.offsetBytes + piece.sizeBytes;
    if (file.key < 0) this.keys.assign(file);
    if (endBytes > file.endChunk * this.pageBytes)
      this.keys.resize(file, Math.ceil(endBytes / this.pageBytes));
    this.plan.lock(Guard.File, file.number, Hold.Shared);
    if (piece.op === Op.Read) return this.protocol.read(piece, file);
    this.protocol.write(piece, file);
    file.lengthBytes = Math.max(file.lengthBytes, endBytes);
    if (piece.sizeBytes < (piece.parent as Request).sizeBytes)
      this.simulation.warnings.add(this.splitWarning);
  }

  /** Clears the tags of the chunks that a deletion or a creation empties. */
  private clear(piece: Request, file: KeyedFile): void {
    const { tags, keys, pageBytes } = this;
    const isCreation = piece.op === Op.Create;
    const isToEnd = file.clear(piece) === Infinity;
    const start = isCreation ? 0 : Math.ceil(piece.offsetBytes / pageBytes);
    const end = isToEnd ? Infinity : Math.floor((piece.offsetBytes + piece.sizeBytes) / pageBytes);
    this.plan.lock(Guard.File, file.number, Hold.Exclusive);
    for (let index = start; file.validChunks > 0 && index < Math.min(end, file.endChunk); index++) {
      const chunk = tags.placement.find(file, index);
      if (chunk === NONE) continue;
      this.deletedChunks++;
      if (tags.chunks.stage[chunk] === FlushStage.Unflushed) this.sparedChunks++;
      tags.invalidate(chunk);
    }
    // The file below was written in whole chunks, so it may be longer.
    if (isToEnd)
      piece.sizeBytes += (pageBytes - ((piece.offsetBytes + piece.sizeBytes) % pageBytes)) % pageBytes;
    if (isToEnd) file.lastChunk = Math.min(file.lastChunk, Math.max(0, start - 1));
    if (isCreation) keys.assign(file);
    else if (isToEnd && start === 0) keys.revoke(file);
    else if (isToEnd && file.key >= 0) keys.resize(file, Math.min(start, file.endChunk));
  }

  private report({ meters }: LayerContext, isStatic: boolean): void {
    const { keys, flusher, protocol, lookups } = this;
    const { layout, chunks } = this.tags;
    meters.reservoir(
      'contents',
      2 * layout.slots,
      () => chunks.valid,
      () => flusher.displacedChunks + this.deletedChunks,
    );
    meters.keepsEntries(
      () => chunks.placed - chunks.valid,
      () => 2 * layout.slots - chunks.valid,
    );
    meters.reservoir(
      'dirty',
      2 * layout.slots,
      () => chunks.at[FlushStage.Unflushed].length,
      () => flusher.forcedFlushes + flusher.periodicFlushes + flusher.statFlushes + this.sparedChunks,
    );
    meters.total('forcedFlushes', 'number', () => flusher.forcedFlushes);
    meters.ratio(
      'forcedFlushShare',
      'share',
      () => flusher.forcedFlushes,
      () => lookups.total,
    );
    meters.total('periodicFlushes', 'number', () => flusher.periodicFlushes);
    meters.total('statFlushes', 'number', () => flusher.statFlushes);
    meters.total('heldChunks', 'number', () => flusher.holding?.heldChunks ?? 0);
    meters.total('copies', 'number', () => protocol.copies);
    meters.level('unflushedBytes', 'bytes', () => chunks.at[FlushStage.Unflushed].length * layout.chunkBytes);
    if (!isStatic) return;
    meters.total('collisions', 'number', () => protocol.collisions);
    meters.level('wrapArounds', 'number', () => keys.latest / layout.slots);
    meters.level('keyedFiles', 'number', () => keys.given);
    meters.level(
      'meanStride',
      'bytes',
      () => (keys.latest * layout.chunkBytes) / Math.max(1, keys.given - 1),
    );
    for (const [index, name] of WRITE_CASES.entries())
      meters.total(`case${name}`, 'number', () => protocol.writeCases[index]);
  }
}

export const firstResponder: LayerDeclaration<FirstResponderOptions> = {
  name: 'first-responder',
  title: 'First Responder',
  description:
    'Answers reads and writes from persistent memory, in place of the page cache. Every write is atomic, and ' +
    'durable when it is acknowledged.',
  options: options(firstResponderKeys),
  meters: firstResponderMeters,
  isCache: true,
  kernelPart: 'file cache',
  makesBlocks: true,
  understands: { names: true, syncWrites: true },
  stores: ({ size, chunk }, workload) => [pmStoreOf(size, workload, chunk)],
  smaller: smallerFirstResponder,
  extraBytes: (settings, sizeBytes) => heldChunksOf(settings, sizeBytes) * settings.chunk,
  create: (settings, context) => new FirstResponder(settings, context),
  recover: (settings, { below, devices, workload }) =>
    recover(new Layout(settings, workload), devices[0], below),
};
