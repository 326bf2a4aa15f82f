import type { Layer } from '../../../engine/layer';
import { type Continuation, Op, type Request, RequestQueue } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import type { LayerContext } from '../declaration';
import { ScriptPlanner } from './planner';

/** Past this many planned steps requests wait their turn, so that an overloaded layer's memory is bounded. */
const MAX_LIVE_STEPS = 200_000;
/** The most pages that one script reads or writes. */
const MAX_PIECE_PAGES = 4096;

/**
 * A layer that serves each request with scripts. A read or write that is too long for one is cut into
 * pieces, which run in turn, with the request's `pending` counting the bytes done.
 */
export abstract class ScriptedLayer implements Layer, Continuation {
  protected readonly plan: ScriptPlanner;
  protected readonly simulation: Simulation;
  /** The most pages in a piece. */
  protected piecePages = MAX_PIECE_PAGES;
  private readonly passesNames: boolean;
  private running = 0;
  private readonly waiting = new RequestQueue();
  private readonly onEntered: Continuation = { resume: (request) => this.admit(request) };

  constructor(
    { simulation, below, belowUnderstands }: LayerContext,
    pm: Layer,
    protected readonly pageBytes: number,
    volume = 0,
  ) {
    this.simulation = simulation;
    this.passesNames = belowUnderstands.names === true;
    this.plan = new ScriptPlanner(simulation, pm, below, volume);
  }

  /** The software that a request runs before it takes any lock. */
  protected abstract entryNs(request: Request): number;
  /** Plans the steps for a request, or for one piece of it. */
  protected abstract serve(piece: Request): void;
  /** Hears that a piece's steps are done. */
  protected served?(piece: Request): void;
  /** A layer that says no must set about making room, and call `wake` once it has. */
  protected hasRoom?(op: Op, pages: number): boolean;

  submit(request: Request): void {
    request.pending = 0;
    this.simulation.spend(request, this.entryNs(request), this.onEntered);
  }

  /** A piece's script is over. */
  resume(piece: Request): void {
    const request = piece.parent as Request;
    request.pending += piece.sizeBytes;
    this.served?.(piece);
    this.simulation.requests.release(piece);
    this.running--;
    this.wake();
    if (request.pending < request.sizeBytes) this.admit(request);
    else request.owner.resume(request);
  }

  wake(): void {
    const { waiting } = this;
    while (waiting.first !== null && this.mayStart(waiting.first)) this.start(waiting.shift() as Request);
  }

  /** Sends the piece below, unless it is about names and the level below knows none. */
  protected passOn(piece: Request): void {
    const isAboutNames = piece.op > Op.Delete || (piece.op === Op.Delete && piece.sizeBytes === 0);
    if (this.passesNames || !isAboutNames) this.plan.pass(piece);
  }

  /** Other requests may pass the queue, but writes keep their order. */
  private admit(request: Request): void {
    const isBehind = request.op === Op.Write && this.waiting.first !== null;
    if (!isBehind && this.mayStart(request)) this.start(request);
    else this.waiting.push(request);
  }

  private mayStart(request: Request): boolean {
    if (this.running > 0 && this.plan.liveSteps > MAX_LIVE_STEPS) return false;
    if (request.op > Op.Write || this.hasRoom === undefined) return true;
    const skippedBytes = (request.offsetBytes + request.pending) % this.pageBytes;
    return this.hasRoom(
      request.op,
      Math.ceil((skippedBytes + this.nextPieceBytes(request)) / this.pageBytes),
    );
  }

  private start(request: Request): void {
    const piece = this.simulation.requests.child(request, this);
    piece.offsetBytes += request.pending;
    piece.sizeBytes = this.nextPieceBytes(request);
    piece.isSync = request.isSync;
    piece.isDataOnly = request.isDataOnly;
    this.running++;
    this.serve(piece);
    this.plan.run(piece);
  }

  private nextPieceBytes({ op, offsetBytes, sizeBytes, pending }: Request): number {
    if (op > Op.Write) return sizeBytes;
    const roomBytes = this.piecePages * this.pageBytes - ((offsetBytes + pending) % this.pageBytes);
    return Math.min(sizeBytes - pending, roomBytes) | 0;
  }
}
