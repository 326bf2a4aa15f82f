import { grown } from '../../../engine/arrays';
import { File } from '../../shared/files';
import { Links, List } from '../../shared/lists';

export class KeyedFile extends File {
  /** The slot of its first chunk, before wrapping round; -1 until it is given one. */
  key = -1;
  /** One past the furthest chunk that was placed or that it began with. */
  endChunk = 0;
  /** Of the chunks written: the furthest, and the most recent. */
  lastChunk = 0;
  latestChunk = 0;
  /** How many of its chunks are valid, and how many of those the level below has yet to see. */
  validChunks = 0;
  unflushedChunks = 0;
  /** Whether it is still to be put in PM, as `warm` asks. */
  awaitsPreload = false;
}

/** How far a valid chunk's data has come on its way down. Its dirty bit is set at every stage but the first. */
export const enum FlushStage {
  Clean,
  Unflushed,
  /** Written below, but not durable there. */
  Flushed,
  /** The same, with a sync under way. */
  Syncing,
  /** Durable below, so that only the bit is left to clear. */
  Synced,
  Count,
}

/** What every use of a chunk reads lies side by side. */
const enum Column {
  File,
  Index,
  Place,
  Stride,
}

/** The tags as they will be once every planned script has run. Chunks are numbered in order of first use. */
export class Chunks {
  /** How many have ever been used, and how many are valid. */
  placed = 0;
  valid = 0;
  flags = new Uint8Array(256);
  stage = new Uint8Array(256);
  /** Only recovery reads them, so they are kept in `mode: crash` alone. */
  readonly timestamps: number[] = [];
  /** The chunks at each stage but `Clean`, oldest first. */
  readonly at = Array.from({ length: FlushStage.Count }, () => new List());
  private readonly links = new Links();
  private rows = new Float64Array(256 * Column.Stride);

  constructor(readonly files: KeyedFile[]) {}

  add(chunk: number, place: number): void {
    if (chunk >= this.flags.length) {
      this.flags = grown(this.flags, chunk);
      this.rows = grown(this.rows, this.flags.length * Column.Stride - 1);
      this.stage = grown(this.stage, chunk);
    }
    this.rows[chunk * Column.Stride + Column.Place] = place;
    this.placed = Math.max(this.placed, chunk + 1);
  }

  assign(chunk: number, file: KeyedFile, index: number): void {
    this.rows[chunk * Column.Stride + Column.File] = file.number;
    this.rows[chunk * Column.Stride + Column.Index] = index;
  }

  ownerOf(chunk: number): KeyedFile {
    return this.files[this.rows[chunk * Column.Stride + Column.File] | 0];
  }

  /** Its place in its file. */
  indexOf(chunk: number): number {
    return this.rows[chunk * Column.Stride + Column.Index];
  }

  /** Its place in PM. */
  placeOf(chunk: number): number {
    return this.rows[chunk * Column.Stride + Column.Place];
  }

  setStage(chunk: number, stage: FlushStage): void {
    const old = this.stage[chunk];
    if (old !== FlushStage.Clean) this.links.remove(this.at[old], chunk);
    if (stage !== FlushStage.Clean) this.links.push(this.at[stage], chunk);
    this.ownerOf(chunk).unflushedChunks +=
      +(stage === FlushStage.Unflushed) - +(old === FlushStage.Unflushed);
    this.stage[chunk] = stage;
  }

  moveAll(from: FlushStage, to: FlushStage): void {
    while (this.at[from].length > 0) this.setStage(this.at[from].first, to);
  }
}
