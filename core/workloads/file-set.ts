import type { RequestSource } from '../engine/drivers';
import { mix32, type Random } from '../engine/random';
import { Op, type Request } from '../engine/request';
import type { Pattern } from './patterns/pattern';
import { patterns } from './patterns/registry';
import { MAX_REQUEST_BYTES, Sizes } from './sizes';
import type { FilesSpec } from './spec';
import type { StreamContext } from './stream';

/** A flow whose steps find nothing to do this many times running has run out of files. */
const MAX_IDLE_FLOWS = 100;

/**
 * Files that clients create, read, append to and delete. One pass of the flow is one operation: a
 * request's `step` is the next step, and its `subject` is the picked file, or -1.
 */
export class FileSet implements RequestSource {
  private readonly random: Random;
  private readonly pattern: Pattern;
  private readonly fileSizes: Sizes;
  private readonly stepSizes: (Sizes | null)[];
  /** By file; the last is the log. -1 if it does not exist. */
  private readonly lengths: Float64Array;
  /** All the files, with the `existing` ones first. */
  private readonly order: Int32Array;
  private existing: number;
  /** Passes of the flow under way, and the opens, creates and stats since anything else was asked for. */
  private passes = 0;
  private namesInARow = 0;

  constructor(
    private readonly spec: FilesSpec,
    private readonly context: StreamContext,
  ) {
    const { simulation, name } = context;
    const sizesOf = new Map(
      [...new Set(spec.flow.map(({ size }) => size))].map((size) => [size, size ? new Sizes(size) : null]),
    );
    this.stepSizes = spec.flow.map(({ size }) => sizesOf.get(size) ?? null);
    this.random = simulation.random(`${name} files`);
    this.fileSizes = new Sizes(spec.fileSize);
    this.existing = Math.round(spec.existing * spec.files);
    this.order = Int32Array.from({ length: spec.files }, (_, file) => file);
    this.lengths = Float64Array.from({ length: spec.files + 1 }, (_, file) => this.initialBytes(file));
    const choice = { items: spec.files, random: this.random, merging: spec.merging };
    this.pattern = patterns.get(spec.pattern.kind).create(spec.pattern.options, choice);
  }

  /** The bytes in the files that exist at the start. */
  get footprintBytes(): number {
    return this.lengths.reduce((sum, length) => sum + Math.max(0, length), 0);
  }

  /** -1 if the file does not exist at the start. */
  initialBytes(file: number): number {
    const { files, existing } = this.spec;
    return file < Math.round(existing * files) ? this.wholeBytes(file) : file === files ? 0 : -1;
  }

  next(request: Request): boolean {
    request.isObject = this.context.asObjects;
    request.isSync = false;
    if (this.namesInARow > (this.passes + MAX_IDLE_FLOWS) * this.stepSizes.length) return false;
    for (let idle = 0; idle < MAX_IDLE_FLOWS; idle++) {
      this.passes++;
      request.step = 0;
      request.subject = -1;
      if (this.takeSteps(request)) return true;
    }
    return false;
  }

  followUp(request: Request): boolean {
    const isWhole = request.op <= Op.Write && this.stepSizes[request.step - 1] === null;
    return (
      (isWhole && this.transferFrom(request, request.offsetBytes + request.sizeBytes)) ||
      this.takeSteps(request)
    );
  }

  private takeSteps(request: Request): boolean {
    while (request.step < this.stepSizes.length) if (this.take(request, request.step++)) return true;
    this.passes--;
    return false;
  }

  /** Does one step, and says whether that made a request. A step whose file is gone is skipped. */
  private take(request: Request, step: number): boolean {
    const { kind } = this.spec.flow[step];
    if (kind === 'stat') return this.stat(request);
    if (kind === 'open' || kind === 'delete')
      request.subject = this.existing > 0 ? this.pickExisting(request, kind === 'delete') : -1;
    else if (kind === 'create') request.subject = this.create();
    else if (kind === 'log') request.subject = this.spec.files;
    const file = request.subject;
    if (file < 0 || this.lengths[file] < 0) return false;
    if (kind === 'open' || kind === 'create')
      return this.name(request, kind === 'open' ? Op.Open : Op.Create, file);

    const lengthBytes = this.lengths[file];
    const sizeBytes = this.stepSizes[step]?.at(this.random.int32()) ?? 0;
    const isFlush = kind === 'fsync' || kind === 'fdatasync';
    request.op = kind === 'read' ? Op.Read : isFlush ? Op.Flush : kind === 'delete' ? Op.Delete : Op.Write;
    request.isDataOnly = kind === 'fdatasync';
    if (isFlush) return this.describe(request, 0, 0);
    if (kind === 'delete') {
      this.lengths[file] = -1;
      if (lengthBytes === 0) return this.name(request, Op.Delete, file);
      return this.describe(request, 0, Math.min(lengthBytes, MAX_REQUEST_BYTES));
    }
    if (kind === 'append' || kind === 'log') return this.describe(request, lengthBytes, sizeBytes);
    if (sizeBytes === 0) return this.transferFrom(request, 0);
    const offsetBytes = this.random.below(Math.max(1, Math.floor(lengthBytes / sizeBytes))) * sizeBytes;
    return (
      (kind === 'write' || lengthBytes > 0) &&
      this.describe(request, offsetBytes, kind === 'read' ? Math.min(sizeBytes, lengthBytes) : sizeBytes)
    );
  }

  /** Draws nothing unless it is sent, so that it cannot change what a block device is asked for. */
  private stat(request: Request): boolean {
    if (this.context.top.names !== true || this.existing === 0) return false;
    return this.name(request, Op.Stat, this.pickExisting(request, false));
  }

  /** A request that moves no data, which only a file layer is sent. */
  private name(request: Request, op: Op, file: number): boolean {
    if (this.context.top.names !== true) return false;
    this.namesInARow++;
    request.op = op;
    request.file = this.context.space + file * this.context.spaces;
    request.offsetBytes = request.sizeBytes = request.idLow = request.idHigh = 0;
    return true;
  }

  /** The next part of a whole-file read or write, if any is left. */
  private transferFrom(request: Request, offsetBytes: number): boolean {
    const lengthBytes = this.lengths[request.subject];
    const endBytes =
      request.op === Op.Write && lengthBytes >= 0
        ? Math.max(lengthBytes, this.wholeBytes(request.subject))
        : lengthBytes;
    return (
      offsetBytes < endBytes &&
      this.describe(request, offsetBytes, Math.min(this.spec.ioSize, endBytes - offsetBytes))
    );
  }

  private describe(request: Request, offsetBytes: number, sizeBytes: number): true {
    const file = request.subject;
    this.namesInARow = 0;
    if (request.op === Op.Write) this.lengths[file] = Math.max(this.lengths[file], offsetBytes + sizeBytes);
    request.file = this.context.space + file * this.context.spaces;
    request.offsetBytes = offsetBytes;
    request.sizeBytes = sizeBytes | 0;
    request.idLow = offsetBytes | 0;
    request.idHigh = 0;
    return true;
  }

  private pickExisting(request: Request, removes: boolean): number {
    const place = Math.floor(
      ((this.pattern.next(request.client) + this.random.fraction()) * this.existing) / this.spec.files,
    );
    const file = this.order[place];
    if (removes) this.swap(place, --this.existing);
    return file;
  }

  private create(): number {
    if (this.existing === this.spec.files) return -1;
    this.swap(this.existing, this.existing + this.random.below(this.spec.files - this.existing));
    const file = this.order[this.existing++];
    this.lengths[file] = 0;
    return file;
  }

  private swap(a: number, b: number): void {
    const file = this.order[a];
    this.order[a] = this.order[b];
    this.order[b] = file;
  }

  private wholeBytes(file: number): number {
    return this.fileSizes.at(mix32(~file));
  }
}
