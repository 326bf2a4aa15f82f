/** Past this many blocks no run fills enough of a file for its map to matter. */
export const MAX_MAPPED_BLOCKS = 2 ** 27;

/** fio's record of the blocks that a pass has used. With mixed sizes it shortens requests as it fills. */
export class RandomMap {
  private readonly words: Int32Array;
  free = 0;

  constructor(private readonly blocks: number) {
    this.words = new Int32Array((blocks >> 5) + 1);
    this.markEnd();
  }

  clear(): void {
    if (this.free < this.blocks) this.words.fill(0);
    this.markEnd();
  }

  /** The first free block from `block` on, wrapping round. There must be one. */
  nextFree(block: number): number {
    const { words } = this;
    let word = block >> 5;
    let bits = ~words[word] & (-1 << block);
    while (bits === 0) bits = ~words[(word = word + 1 === words.length ? 0 : word + 1)];
    return (word << 5) + 31 - Math.clz32(bits & -bits);
  }

  /** Takes up to `count` blocks, stopping at one that is used, and returns how many. */
  take(first: number, count: number): number {
    const { words } = this;
    let block = first;
    for (; block < first + count && (words[block >> 5] & (1 << block)) === 0; block++)
      words[block >> 5] |= 1 << block;
    this.free -= block - first;
    return block - first;
  }

  /** The bits past the last block count as used. */
  private markEnd(): void {
    this.words[this.blocks >> 5] = -1 << this.blocks;
    this.free = this.blocks;
  }
}
