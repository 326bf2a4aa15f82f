import { quote } from '../../schema/suggest';
import { formatQuantity } from '../../schema/units';

/** Notices a cache that could never take an object, since each was larger than all of it. */
export class OversizeWatch {
  private smallestBytes = Infinity;

  constructor(private readonly capacityBytes: number) {}

  see(sizeBytes: number): void {
    if (sizeBytes < this.smallestBytes) this.smallestBytes = sizeBytes;
  }

  /** `key` is the one that sizes the cache. */
  warnings(name: string, key: string): string[] {
    const { smallestBytes, capacityBytes } = this;
    if (smallestBytes === Infinity || smallestBytes <= capacityBytes) return [];
    const [room, smallest] = [capacityBytes, smallestBytes].map((bytes) => formatQuantity(bytes, 'bytes'));
    return [
      `${name} has room for ${room}, but even the smallest object is ${smallest}, so it caches nothing; raise its ${quote(key)}`,
    ];
  }
}
