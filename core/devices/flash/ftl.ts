import { mix32, type Random } from '../../engine/random';
import { CHUNK_BYTES, type FlashOptions } from './options';
import { SparseMap } from './sparse-map';

/** A fixed count, so that a drive with its capacity scaled down collects garbage as the full one does. */
const BLOCKS = 1024;
/** A miniature has fewer, since among small blocks chance alone leaves some much emptier than real ones get. */
const LEAST_CHUNKS_IN_BLOCK = 512;
const LEAST_BLOCKS = 16;
const DIE_BITS = 10;

/** After long uniform writing, the block filled a share `x` of a lap ago is exp(-a·x) valid. Solves for `a`. */
function steadyDecay(fullness: number): number {
  let [low, high] = [1e-9, 1 / fullness];
  for (let i = 0; i < 60; i++) {
    const middle = (low + high) / 2;
    if (-Math.expm1(-middle) / middle > fullness) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * Log-structured mapping with greedy garbage collection. Blocks span all dies, and there is one write
 * frontier: the emptiest block is erased, its valid chunks are written back first, and new data follows
 * them. A chunk so keeps its block until it is overwritten, and no reverse map is needed.
 */
export class Ftl {
  /** How many old chunks must be moved for each new one written to the open block. */
  movesPerWrite = 0;
  /** For each chunk written in this run, its block plus one and its die. */
  readonly places = new SparseMap();
  private readonly valid: Float64Array;
  /** Of those, the chunks that were there before the run. Which is where is drawn when one is overwritten. */
  private readonly inherited: Float64Array;
  private inheritedTotal = 0;
  readonly chunks: number;
  private readonly blocks: number;
  private readonly blockChunks: number;
  private readonly pageChunks: number;
  private readonly dies: number;
  private readonly isSteady: boolean;
  private openBlock = 0;
  private roomInBlock = 0;
  private openDie = -1;
  private roomInPage = 0;

  constructor(
    { capacity, overprovisioning, page, dies, state }: FlashOptions,
    private readonly random: Random,
    scale = 1,
  ) {
    this.chunks = Math.ceil(capacity / scale / CHUNK_BYTES);
    const most = scale === 1 ? BLOCKS : Math.floor(this.chunks / LEAST_CHUNKS_IN_BLOCK);
    this.blocks = Math.max(LEAST_BLOCKS, Math.min(BLOCKS, most));
    this.valid = new Float64Array(this.blocks);
    this.inherited = new Float64Array(this.blocks);
    this.blockChunks = Math.ceil((this.chunks * (1 + overprovisioning)) / this.blocks);
    this.pageChunks = Math.floor(page / CHUNK_BYTES);
    this.dies = dies;
    this.isSteady = state === 'steady';
    if (this.isSteady) this.precondition();
  }

  /** Data from before the run was written in order on a fresh drive, and at random on a steady one. */
  dieOf(chunk: number): number {
    const place = this.places.get(this.wrapped(chunk));
    if (place !== 0) return place & ((1 << DIE_BITS) - 1);
    return ((this.isSteady ? mix32(chunk | 0) : chunk / this.pageChunks) & 0x7fffffff) % this.dies;
  }

  /** Appends a chunk to the log, and returns the die that it goes to. */
  write(chunk: number): number {
    if (this.roomInBlock === 0) this.openEmptiestBlock();
    if (this.roomInPage === 0) {
      this.roomInPage = this.pageChunks;
      this.openDie = (this.openDie + 1) % this.dies;
    }
    this.roomInBlock--;
    this.roomInPage--;
    this.valid[this.openBlock]++;
    const old = this.places.swap(this.wrapped(chunk), ((this.openBlock + 1) << DIE_BITS) | this.openDie);
    if (old !== 0) this.valid[(old >> DIE_BITS) - 1]--;
    else if (this.inheritedTotal > 0) this.overwriteInherited();
    return this.openDie;
  }

  private wrapped(chunk: number): number {
    return chunk < this.chunks ? chunk : chunk % this.chunks;
  }

  private openEmptiestBlock(): void {
    const { valid } = this;
    let emptiest = 0;
    for (let block = 1; block < this.blocks; block++) if (valid[block] < valid[emptiest]) emptiest = block;
    this.openBlock = emptiest;
    this.roomInBlock = this.blockChunks - valid[emptiest];
    this.movesPerWrite = valid[emptiest] / this.roomInBlock;
  }

  private overwriteInherited(): void {
    const { random, inherited } = this;
    let block = random.below(this.blocks);
    while (random.fraction() * this.blockChunks >= inherited[block]) block = random.below(this.blocks);
    inherited[block]--;
    this.valid[block]--;
    this.inheritedTotal--;
  }

  private precondition(): void {
    const decay = steadyDecay(this.chunks / (this.blocks * this.blockChunks));
    const heldByNewest = (blocks: number): number =>
      Math.round((this.chunks * Math.expm1((-decay * blocks) / this.blocks)) / Math.expm1(-decay));
    for (let block = 0; block < this.blocks; block++) {
      this.valid[block] = this.inherited[block] = Math.min(
        this.blockChunks,
        heldByNewest(block + 1) - heldByNewest(block),
      );
      this.inheritedTotal += this.inherited[block];
    }
  }
}
