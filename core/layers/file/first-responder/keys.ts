import type { KeyedFile } from './chunks';
import type { FirstResponderOptions } from './options';
import { StrideTable } from './stride-table';

/** Gives each new file a key, one stride past the last (§4.1). */
export class FileKeys {
  /** How many keys were given, and the latest. */
  given = 0;
  latest = 0;
  private readonly table: StrideTable;

  constructor(private readonly options: FirstResponderOptions) {
    this.table = new StrideTable(Math.ceil(options.strideStep / options.chunk));
  }

  get strideChunks(): number {
    const { stride, chunk } = this.options;
    if (typeof stride === 'number') return Math.ceil(stride / chunk);
    return stride === 'largest' ? this.table.aboveLargest : this.table.aboveCommonest;
  }

  assign(file: KeyedFile): void {
    if (this.given++ > 0) this.latest += this.strideChunks;
    file.key = this.latest;
    this.resize(file, file.lengthBytes < Infinity ? Math.ceil(file.lengthBytes / this.options.chunk) : 0);
  }

  resize(file: KeyedFile, chunks: number): void {
    file.endChunk = chunks;
    this.table.set(file.number, chunks);
  }

  revoke(file: KeyedFile): void {
    file.key = -1;
    file.endChunk = 0;
    this.table.remove(file.number);
  }
}
